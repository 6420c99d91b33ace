using System.Globalization;

namespace Fvrl.Cli.Input;

/// <summary>
/// For a key that gives a time where the model takes a rate. Told only the right name, people keep their number, and
/// get the answer for another model.
/// </summary>
internal static class RateAdvice
{
    private const string Suffix = "_rate";

    private static readonly string[] TimeWords =
        ["time", "mean", "duration", "interval", "inter_arrival", "interarrival", "gap", "period", "length", "secs"];

    // What else people call the time that a job is served for.
    private static readonly string[] ServiceWords = ["holding", "handl", "process", "duration", "latency"];

    /// <summary>Whether a folded key, such as service_time, names the time that goes with a known rate.</summary>
    public static bool IsTimeFor(string key, string known)
    {
        bool Has(string word) => key.Contains(word, StringComparison.Ordinal);
        return known.EndsWith(Suffix, StringComparison.Ordinal) && !Has("rate") && Array.Exists(TimeWords, Has)
            && (Has(known[..^Suffix.Length]) || (known == "service_rate" && Array.Exists(ServiceWords, Has)));
    }

    /// <summary>Sentences with a space before them, or null if the key is no such time.</summary>
    public static string? For(TomlEntry entry, List<string> known)
    {
        if (known.Find(name => IsTimeFor(Spelling.Fold(entry.Key), name)) is not { } rate)
        {
            return null;
        }

        string example =
            double.TryParse((entry.Value as TomlScalar)?.Text, CultureInfo.InvariantCulture, out double time)
            && Bounds.Rate.Holds(1 / time)
                ? $", so a time of {Plain.Number(time)} is a rate of {Plain.Number(1 / time)}"
                : "";
        return $" Did you mean '{rate}'? A rate is 1 / time{example}.";
    }
}

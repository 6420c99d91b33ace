using System.Text.RegularExpressions;

namespace Fvrl.Cli.Input;

/// <summary>Reads a length of time: seconds, or with units as in 5s and 1h30m, or as Slurm writes it.</summary>
internal static class Durations
{
    private const double Minute = 60, Hour = 60 * Minute, Day = 24 * Hour;

    /// <summary>Throws a <see cref="FormatException"/> whose message follows the option's name.</summary>
    public static double Seconds(string text)
    {
        string tidy = text.Trim().ToLowerInvariant();
        double? seconds = tidy.Contains(':', StringComparison.Ordinal) ? OnAClock(tidy)
            : tidy is [.., >= 'a' and <= 'z'] ? WithUnits(tidy)
            : Numerals.Number(tidy);
        return seconds ?? throw new FormatException(
            $"is {Plain.Quote(text)}, which is not a time. Write 30 (seconds), 5m, 1h30m, 1:30:00 or none.");
    }

    // MINUTES:SECONDS, HOURS:MINUTES:SECONDS or DAYS-HOURS:MINUTES:SECONDS.
    private static double? OnAClock(string text)
    {
        Match match = Regex.Match(text, "^(?:(?:([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$");
        double Part(int group) => match.Groups[group].Success ? Numerals.Number(match.Groups[group].Value) : 0;
        return match.Success ? (Part(1) * Day) + (Part(2) * Hour) + (Part(3) * Minute) + Part(4) : null;
    }

    private static double? WithUnits(string text)
    {
        Match match = Regex.Match(text, @"^(?:([0-9.,_]+(?:e[+-]?[0-9]+)?) *([a-z]+) *)+$");
        double?[] parts = [.. match.Groups[1].Captures.Zip(
            match.Groups[2].Captures, (count, unit) => Numerals.Number(count.Value) * Unit(unit.Value))];
        return match.Success && !parts.Contains(null) ? parts.Sum() : null;
    }

    private static double? Unit(string name) => name switch
    {
        "ms" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => Minute,
        "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
        "d" or "day" or "days" => Day,
        _ => null,
    };
}

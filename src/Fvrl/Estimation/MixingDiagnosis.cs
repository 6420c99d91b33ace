using Fvrl.Models;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Fvrl.Estimation;

/// <summary>Says why an epoch of <see cref="Mixing"/> failed, and names the number at fault.</summary>
/// <param name="model">The model.</param>
/// <param name="features">The level, time, reward and each number in the state: all chains, look after look.</param>
/// <param name="chains">How many chains there are.</param>
internal sealed class MixingDiagnosis(Model model, double[][] features, int chains)
{
    private const int FirstNumber = 3, MostNamed = 3;

    // A change common to the chains of this many standard errors is no chance, even among hundreds of numbers.
    private const double Steady = 6;

    private const string Unmixed = "had not forgotten its start";

    private static readonly string[] Outputs = ["the level", "the time of a step", "the reward"];

    /// <summary>Whether a cause is only slow mixing, so that a run may still be near the answer.</summary>
    public static bool IsMerelySlow(string cause) => cause.StartsWith($"The chain {Unmixed}", StringComparison.Ordinal);

    /// <summary>The cause, and what may help.</summary>
    /// <param name="failed">The features whose looks were not independent.</param>
    /// <param name="mayBeClock">Whether a feature may be a clock or a counter.</param>
    /// <param name="steps">The steps that each chain has taken.</param>
    /// <param name="wasCramped">Whether the budget kept the chains from running on.</param>
    public string Explain(int[] failed, Func<int, bool> mayBeClock, long steps, bool wasCramped)
    {
        // A clock does no harm, so one is suspected only if something that counts is growing too.
        bool countsGrowth = failed.Any(feature => feature < FirstNumber && Grows(feature));
        int[] suspects = [.. failed.Where(feature => feature < FirstNumber || countsGrowth || !mayBeClock(feature))
            .OrderBy(feature => feature < FirstNumber)];
        int[] growing = Array.FindAll(suspects, Grows), apart = Array.FindAll(suspects, StaysApart);
        string unmixed = Invariant($"{Unmixed} after {steps:N0} steps");
        string budget = wasCramped ? "give the run a larger budget of events, or " : "";
        if (growing.Length > 0 && !growing.All(apart.Contains))
        {
            return $"It seems that {Name(growing, "grows", "grow")} without bound, so that there is no long run: the "
                + $"chain {unmixed}. Make the model stable, or bound what grows. If it does level off in the end, "
                + $"{budget}start it near there.";
        }

        return apart.Length > 0
            ? $"The chain has several closed classes, or regimes that it hardly ever leaves: it {unmixed}, and "
                + $"{Name(apart, "stays", "stay")} apart from one run to another. Estimate each from a start inside "
                + $"it, or {budget}let the chain pass between them more often."
            : $"The chain {unmixed}: {(suspects.Length > 0 ? Name(suspects, "changes", "change") : "a part changes")} "
                + $"too slowly, or there is no long run. If there is one, {budget}speed up the slowest part.";
    }

    private bool Grows(int feature)
    {
        // Each chain's rise from its first quarter of looks to its last, which must also be much of its whole range.
        double[][] paths = Paths(feature);
        int quarter = paths[0].Length / 4;
        (double rise, double deviation) =
            paths.Select(path => path[^quarter..].Average() - path[..quarter].Average()).MeanStandardDeviation();
        return Math.Abs(rise) > Steady * deviation / Math.Sqrt(chains)
            && Math.Abs(rise) > paths.Average(path => path.Max() - path.Min()) / 2
            && rise * features[feature].Average() > 0;
    }

    private double[][] Paths(int feature) => [.. features[feature].Index()
        .GroupBy(look => look.Index % chains, look => look.Item).Select(path => path.ToArray())];

    // The chains keep to separate ranges, with the same ends for many of them. Slow walks would each have their own.
    private bool StaysApart(int feature)
    {
        (double Low, double High)[] ranges = Array.ConvertAll(Paths(feature), path => (path.Min(), path.Max()));
        (double below, double above) = (ranges.Min(range => range.High), ranges.Max(range => range.Low));
        return below < above && ranges.All(range => range.High < above || range.Low > below)
            && ranges.Count(range => range.High == below) + ranges.Count(range => range.Low == above) > chains / 2;
    }

    private string Name(int[] some, string singular, string plural)
    {
        string[] names = some[0] < FirstNumber
            ? [Outputs[some[^1]]]
            : [.. some.Where(feature => feature >= FirstNumber).Take(MostNamed)
                .Select(feature => $"'{model.Process.ObservableName(feature - FirstNumber)}'")];
        return $"{string.Join(" and ", names)} {(names.Length == 1 ? singular : plural)}";
    }
}

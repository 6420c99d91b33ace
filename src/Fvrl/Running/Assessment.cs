using Fvrl.Statistics;
using static System.FormattableString;
using static Fvrl.Running.StoppingRule;

namespace Fvrl.Running;

/// <summary>The interval and the diagnostics of a run as it stands. Widths are in the units of its tally.</summary>
/// <remarks>
/// The parts of a run estimate one number from independent replications, so they are pooled as one sample (see
/// <see cref="Pooling"/>). The experiment examines each against its own plan, and they must agree with each other.
/// </remarks>
internal sealed class Assessment<TPlan>
    where TPlan : class
{
    // Two sound parts are called different less than once in 10,000 looks, and never for rounding alone.
    private const double AgreementConfidence = 1 - 1e-4, Rounding = 1e-9;

    // Replications whose relative deviation is below this differ only by the rounding of their sums.
    private const double LeastDeviation = 1e-13;

    private readonly Part<TPlan>[] parts;

    public Assessment(Experiment<TPlan> experiment, IEnumerable<Part<TPlan>> parts, RunSettings settings)
    {
        (Experiment, Settings) = (experiment, settings);
        Flaw = parts.ToArray() is [var only] ? experiment.FindFlaw(only.Plan, only.Tally) : null;
        this.parts = [.. parts.Where(part => part.Tally.Count > 0)
            .Select(part => part with { Tally = experiment.View(part.Plan, part.Tally) })];
        Tally = this.parts.Select(part => part.Tally).DefaultIfEmpty(new Tally()).Aggregate(Pooling.Pool);
    }

    public Experiment<TPlan> Experiment { get; }

    public RunSettings Settings { get; }

    public Tally Tally { get; }

    /// <summary>Why there can be no estimate. Parts from several plans are judged by their doubts instead.</summary>
    public (RunStatus Status, string Cause)? Flaw { get; }

    public bool HasValue => Tally.Hits > 0 && Tally.MeanDenominator > 0;

    /// <summary>The standard error, with what the sample is too small to rule out.</summary>
    public double Error => Weighted(part => Experiment.Resolution(part.Plan, part.Tally)) is > 0 and var resolution
        ? double.Hypot(Tally.StandardError, resolution * Tally.Ratio)
        : Tally.StandardError;

    public double HalfWidth => (Student.Factor(Settings.Confidence, EffectiveCount) * Error)
        + Weighted(part => Allowance(part) + UnprovenDistance(part));

    public bool IsPrecise =>
        HasValue && Tally.Count >= LeastReplications && HalfWidth <= Settings.Precision * Math.Abs(Tally.Ratio)
        && Experiment.IsPrecise(Latest.Tally, Settings);

    private long EffectiveCount => Pooling.EffectiveCount(Tally, [.. parts.Select(part => part.Tally)]);

    private Part<TPlan> Latest => parts[^1];

    /// <summary>Whether the precision is reached, or more replications cannot help.</summary>
    public bool MayStop() => FindDoubt(SkewToStop)?.IsLasting ?? IsPrecise;

    public Doubt? FindDoubt() => FindDoubt(SkewToTrust);

    /// <summary>A doubt if an earlier part that passes its diagnostics clearly differs from the latest.</summary>
    public Doubt? FindDisagreement() =>
        Array.Find(parts[..^1], part => Examine(part) is null && Disagree(part, Latest)) is { Tally: var saved }
            ? new Doubt(
                Invariant($"The replications from a build with other numerics give {saved.Unscale(saved.Ratio):G4}, ")
                + Invariant($"but the later ones give {Latest.Tally.Unscale(Latest.Tally.Ratio):G4}. One of them is ")
                + "wrong, or the model has changed. Start afresh, without the saved work.",
                IsLasting: true)
            : null;

    private Doubt? FindDoubt(double replicationsPerSkew)
    {
        if (Tally.Count < 2)
        {
            return new Doubt($"One replication gives no interval. Run at least {LeastReplications}.", false);
        }

        Doubt? own = parts.Length == 1 ? Examine(Latest) : FindDoubtOfParts();
        if (own is not null || !HasValue)
        {
            return own;
        }

        if (Tally.Deviation <= LeastDeviation * Math.Abs(Tally.Ratio))
        {
            return Experiment.MayBeConstant ? null : new Doubt(Constant, IsLasting: true);
        }

        double skewness = Tally.Skewness * Math.Pow(Tally.StandardError / Error, 3);
        return Tally.Count < replicationsPerSkew * skewness * skewness || IsSparse(Tally)
            ? new Doubt(Skewed, IsLasting: false)
            : null;
    }

    // Where some replications are zero and few are not, they are too few to measure a skew, so one is assumed.
    private static bool IsSparse(Tally tally) => tally.Hits < tally.Count && tally.Hits < LeastReplications / 2;

    // An earlier part gets no more replications, so it could never clear a doubt that comes of having too few. Such a
    // doubt is dropped once the latest part has a full sample. The gap between their means then widens the interval.
    private Doubt? FindDoubtOfParts()
    {
        Doubt? pending = null;
        foreach (Part<TPlan> part in parts)
        {
            if (Examine(part) is not { } doubt)
            {
                continue;
            }

            string cause = doubt.Message.Length > 0 ? doubt.Message : "They never saw the event.";
            string message = Invariant($"On {part.Tally.Count} of the replications: {cause}");
            if (doubt.IsLasting && part.Tally.Count >= LeastReplications)
            {
                return new Doubt($"{message} Start afresh, without the saved work.", IsLasting: true);
            }

            if (part == Latest || Latest.Tally.Count < LeastReplications)
            {
                pending = new Doubt(message, IsLasting: false);
            }
        }

        return pending ?? FindDisagreement();
    }

    private double UnprovenDistance(Part<TPlan> part) =>
        part != Latest && part.Tally.MeanDenominator > 0 && Latest.Tally.MeanDenominator > 0
        && (part.Tally.Count < 2 || Examine(part) is not null)
            ? Distance(part, Latest)
            : 0;

    private Doubt? Examine(Part<TPlan> part)
    {
        Assessment<TPlan> alone = parts.Length == 1 ? this : new(Experiment, [part], Settings);
        return part.Tally.Count < 2
            ? null
            : Experiment.Examine(part.Plan, part.Tally, alone.HasValue ? part.Tally.Unscale(alone.HalfWidth) : 0);
    }

    // Banerjee's bound for two means with unequal variances. A small or sparse sample may understate its spread, so it
    // is given the other's if that is larger.
    private bool Disagree(Part<TPlan> first, Part<TPlan> second)
    {
        double Margin(Tally own, Tally other)
        {
            double deviation = InUnits(own.Deviation, own);
            if ((own.Count < LeastReplications || IsSparse(own)) && other.Count > 1)
            {
                deviation = Math.Max(own.Count > 1 ? deviation : 0, InUnits(other.Deviation, other));
            }

            long count = own.Count > 1 ? own.Count : Math.Max(2, other.Count);
            return Student.Factor(AgreementConfidence, count) * deviation / Math.Sqrt(own.Count);
        }

        return Distance(first, second)
            > double.Hypot(Margin(first.Tally, second.Tally), Margin(second.Tally, first.Tally))
            + Slack(first) + Slack(second);
    }

    private double Slack(Part<TPlan> part) => Allowance(part)
        + ((Rounding + Experiment.Resolution(part.Plan, part.Tally)) * Math.Abs(InUnits(part.Tally.Ratio, part.Tally)));

    private double Distance(Part<TPlan> first, Part<TPlan> second) =>
        Math.Abs(InUnits(first.Tally.Ratio, first.Tally) - InUnits(second.Tally.Ratio, second.Tally));

    private double Allowance(Part<TPlan> part) =>
        Math.ScaleB(Experiment.Allowance(part.Plan, part.Tally), -Tally.Exponent);

    private double InUnits(double value, Tally of) => Math.ScaleB(value, of.Exponent - Tally.Exponent);

    private double Weighted(Func<Part<TPlan>, double> value) =>
        parts.Sum(part => (double)part.Tally.Count / Tally.Count * value(part));
}

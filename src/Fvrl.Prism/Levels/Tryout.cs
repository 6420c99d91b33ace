using Fvrl.Estimation;
using Fvrl.Prism.Kernels;
using Fvrl.Running;

namespace Fvrl.Prism.Levels;

/// <summary>
/// A short run of the ladder with one level, on a fixed seed. A level that misses a way to the event comes out too low
/// and sure of itself, so a tryout is judged by what the other levels found.
/// </summary>
/// <param name="Entrant">The model with that level.</param>
/// <param name="Estimate">What it found.</param>
/// <param name="MayFall">
/// Whether a state that is missed can also lower the answer, as one does that costs, or that lasts and earns little.
/// </param>
internal sealed record Tryout(LevelledModel Entrant, Estimate Estimate, bool MayFall)
{
    private const double Doubtful = 4;

    /// <summary>Whether it repeats a run that differed from the first level's, and so has less to prove.</summary>
    public bool IsRematch { get; init; }

    /// <summary>Whether it has a value and an error.</summary>
    public bool HasAnswer => Estimate is { Log10: not null, RelativeError: not null };

    public bool IsTrusted => HasAnswer && Estimate.Status != RunStatus.Unreliable;

    /// <summary>The relative variance times the events, and more if the diagnostics doubt it.</summary>
    public double Work => HasAnswer
        ? Math.Pow(Estimate.RelativeError!.Value, 2) * (Estimate.Events - Estimate.PilotEvents)
            * (IsTrusted ? 1 : Doubtful)
        : double.PositiveInfinity;

    private double Margin => (IsRematch ? 2 : 3) * (Estimate.RelativeError ?? 1);

    public static Tryout Run(LevelledModel entrant, long events, bool mayFall, EventMeter meter)
    {
        var settings = new RunSettings { Seed = -events, MaxEvents = events, MaxTime = null, Threads = 1 };
        Estimate estimate = Ladder.Estimate(entrant.Model, settings);
        meter.Count(estimate.Events);
        return new Tryout(entrant, estimate, mayFall);
    }

    /// <summary>Whether this found something that another cannot account for.</summary>
    /// <remarks>However wide its error, an unbiased estimate is ten times too high less than once in ten.</remarks>
    public bool Refutes(Tryout other) => Exceeds(other, Math.Max(IsRematch ? 0.5 : 0.1, 1 - Margin))
        || (Outranks(other) && Ratio(other) is var ratio && ratio + (Margin * Math.Abs(ratio)) < 1 - other.Margin);

    /// <summary>Whether this has probably found more than another.</summary>
    public bool Doubts(Tryout other) => Exceeds(other, Math.Max(0.4, 1 - (Margin / 2)));

    /// <summary>Whether this lies well outside another's interval, on a side that could show a miss.</summary>
    public bool Questions(Tryout other) => !other.Outranks(this)
        && (SeesMoreThan(other) ? Math.Abs(Ratio(other) - 1) : Ratio(other) - 1) > 1.5 * other.Margin;

    private bool Exceeds(Tryout other, double share) =>
        Ratio(other) * share > 1 + other.Margin && !other.Outranks(this);

    private bool SeesMoreThan(Tryout other) => MayFall && Entrant.IsBroad && !other.Entrant.IsBroad;

    // Then the lower of two answers may be the right one.
    private bool Outranks(Tryout other) => SeesMoreThan(other) && (IsTrusted || IsRematch);

    // Not a number if this found nothing, so that every comparison fails.
    private double Ratio(Tryout other) => (Estimate, other.Estimate) switch
    {
        ({ Log10: { } own, Value: { } sign }, { Log10: { } log, Value: { } otherSign }) =>
            Math.CopySign(Math.Pow(10, own - log), sign * otherSign),
        ({ Log10: not null }, _) => double.MaxValue,
        _ => double.NaN,
    };
}

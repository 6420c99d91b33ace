using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Decisions.Sizing;

/// <summary>On which side of the target a value's answer lies.</summary>
internal enum Side
{
    Meets,
    Fails,

    /// <summary>It is too near the target to tell.</summary>
    Undecided,

    /// <summary>The model is not valid there, or the run gave no number.</summary>
    Unknown,
}

/// <summary>A value that has been tried.</summary>
/// <param name="Reading">Its answer.</param>
/// <param name="Gap">The share by which that misses the target: negative if it meets it.</param>
/// <param name="Side">The decision.</param>
internal sealed record Probe(Reading Reading, Measured Gap, Side Side)
{
    public double At => Reading.Values[0];

    public bool IsDecided => Side is Side.Meets or Side.Fails;
}

/// <summary>
/// Decides values against the target by a sequential test: a value is sampled until its interval leaves the target out,
/// so only those next to the boundary are dear.
/// </summary>
internal sealed class Probes(Response response, SizeTarget target, RunSettings settings)
{
    // A value is looked at about so many times at most, so each look gets that share of the chance of error.
    private const double Looks = 8;

    // Each look takes between two and six times the events of the last.
    private const double LeastGain = 1.4, MostGain = 2.5;

    // An exact answer that equals the target may come out above it by this share.
    private const double Rounding = 1e-13;

    // In standard errors: two sound values are called different by mistake about once in 30,000 pairs.
    private const double ErrorsToDiffer = 4;

    private readonly Reading bound = Reading.Of([], new ExactAnswer(target.Bound));

    public ConstantRange Range => response.Ranges[0];

    /// <summary>The standard errors that a decision takes.</summary>
    public double Errors { get; } =
        Student.Factor(1 - ((1 - settings.Confidence) / Looks), StoppingRule.LeastReplications);

    /// <summary>
    /// The least standard error that is sought. A whole value is worth a hundred times the events of the last estimate,
    /// since it may be one too many. A real one near the target is as good as its neighbours.
    /// </summary>
    public double LeastError => settings.Precision / (Range.IsWhole ? 20 : 3 * Errors);

    /// <summary>All that have been tried, from the lowest.</summary>
    public List<Probe> All => [.. response.Readings.Select(Judge).OrderBy(probe => probe.At)];

    public bool IsTried(double value) => response.Known([value]) is not null;

    /// <summary>Samples a value until it is decided, or cannot be.</summary>
    public Probe Decide(double value, double error = Response.Rough)
    {
        Probe probe = Judge(response.Read([value], error));
        while (probe is { Side: Side.Undecided, Reading: { IsSound: true, RelativeError: var now } }
            && !probe.Reading.IsWithin(LeastError))
        {
            double needed = now * Math.Abs(probe.Gap.Value) / (Errors * probe.Gap.Error) / LeastGain;
            double next = Math.Max(LeastError, Math.Clamp(needed, now / MostGain, now / LeastGain));
            probe = Judge(response.Read([value], next));
        }

        return probe;
    }

    /// <summary>
    /// Samples a decided value that the answer rests on a little more, if it needs that. A search closes in on any one
    /// of its many decisions that is wrong, so the last two must stand by a wider margin than the others.
    /// </summary>
    public bool Confirm(Probe probe)
    {
        bool isNarrow = Range.IsWhole && probe.Gap.Error * Errors * LeastGain > Math.Abs(probe.Gap.Value);
        if (probe is not { IsDecided: true, Reading: { IsSound: true } reading }
            || !(reading.IsFirstLook || (isNarrow && !reading.IsWithin(LeastError))))
        {
            return false;
        }

        Decide(probe.At, Math.Max(LeastError, reading.RelativeError / LeastGain));
        return true;
    }

    public Probe Glance(double value) => Judge(response.Glance([value]));

    public Probe Insist(double value)
    {
        response.Insist([value]);
        return Decide(value);
    }

    /// <summary>Three values of which the middle one is surely above both others, or below; or null.</summary>
    public Probe[]? FindTurn()
    {
        List<Probe> sound = All.FindAll(probe => probe.Reading.IsSound);
        bool IsPast(Probe probe, Probe other, int sign) => probe.Reading.Over(other.Reading) is var change
            && (sign * change.Value) - (ErrorsToDiffer * change.Error) > Math.Sqrt(Rounding);
        return (
            from sign in (int[])[1, -1]
            from middle in sound.OrderByDescending(probe => sign * (target.IsUpper ? 1 : -1) * probe.Gap.Value)
            let before = sound.Find(other => other.At < middle.At && IsPast(middle, other, sign))
            let after = sound.FindLast(other => other.At > middle.At && IsPast(middle, other, sign))
            where before is not null && after is not null
            select new[] { before, middle, after }).FirstOrDefault();
    }

    private Probe Judge(Reading reading)
    {
        if (!reading.HasNumber)
        {
            return new Probe(reading, new Measured(double.PositiveInfinity, 0), Side.Unknown);
        }

        Measured gap = reading.Over(bound);
        gap = target.IsUpper ? gap : gap with { Value = -gap.Value };

        // A reading that fails its diagnostics cannot be improved, so it is taken at its word, and doubted if it
        // matters.
        double errors = reading.IsSound ? Errors : 0;
        Side side = gap.High(errors) <= Rounding ? Side.Meets : gap.Low(errors) > 0 ? Side.Fails : Side.Undecided;
        return new Probe(reading, gap, side);
    }
}

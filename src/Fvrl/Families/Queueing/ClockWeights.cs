using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;

namespace Fvrl.Families.Queueing;

/// <summary>
/// What a running clock is worth at each age, where a fresh one is worth 1: log E exp(θ × the time that it has left),
/// over the same for a fresh one. It is taken as a straight line within each stage. Immutable.
/// </summary>
internal sealed class ClockWeights
{
    // Older clocks, at a chance below 1e-72, count as those of the last stage here.
    private const int MostStages = 120;

    // A stage that is shorter than this share of the mean has no slope worth its rounding errors.
    private const double ShortestStage = 1e-6;

    private readonly (double AtZero, double Slope, double End)[] lines;

    public ClockWeights(TiltedLaw law, double tilt, Func<double, double> horizon, double rarity)
    {
        ClockStages stages = law.Law.Stages;
        double fresh = law.LogMoment(tilt, horizon(0), 0, 0), busy = 0;
        double Worth(int stage, double age) =>
            stage > stages.Last ? 0 : law.LogMoment(tilt, horizon(age), stage, age) / fresh;
        int oldest = (int)Math.Min(Math.Min(stages.Last, MostStages), rarity / ClockStages.Rarity);
        lines = new (double, double, double)[oldest + 1];
        double first = 1;
        for (int stage = 0; stage < lines.Length; stage++)
        {
            (double start, double end) = (stages.Start(stage), stages.End(stage));
            double last = Worth(stage + 1, end);
            double slope = end - start > ShortestStage * law.Law.Mean ? (last - first) / (end - start) : 0;
            lines[stage] = (first - (slope * start), slope, end);

            // A clock that begins a stage runs for about as long as the one in the middle, at about the middle weight.
            double time = ClockStages.ChanceToReach(stage) * (stages.AgeAt(stage, 0.5) - start);
            (Usual, busy, first) = (Usual + (time * (first + last) / 2), busy + time, last);
        }

        Usual = busy > 0 && Usual > 0 ? Usual / busy : 1;
    }

    /// <summary>About the mean weight of a clock that is found running.</summary>
    public double Usual { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(in JobList list, double now) => list.Count == 1 ? Of(list[0], now) : SumOfAny(list, now);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfAny(in JobList list, double now)
    {
        double sum = 0;
        foreach (ref Job job in list.Jobs)
        {
            sum += Of(job, now);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Of(in Job job, double now)
    {
        ref readonly var line = ref (uint)job.Stage < (uint)lines.Length ? ref lines[job.Stage] : ref lines[^1];
        return line.AtZero + (line.Slope * double.MinNative(now - job.Start, line.End));
    }
}

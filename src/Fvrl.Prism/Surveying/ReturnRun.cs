using System.Runtime.CompilerServices;
using Fvrl.Prism.Kernels.Code;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// A plain run from an unusual state, until each of its <see cref="RegimeSigns"/> has met its usual value again. A run
/// that does not get there, and has stopped getting nearer, is in a closed class or in a second regime.
/// </summary>
internal sealed class ReturnRun
{
    private const long MostSteps = 1 << 20;
    private const double MostOperations = 4e9;
    private readonly Gap[] gaps;
    private int open;
    private long lastProgress;

    public ReturnRun(uint[] start, Survey survey)
    {
        Start = start;
        gaps = [.. survey.Signs.Of(start).Select((value, sign) => new Gap(sign, value - survey.Signs.Usual[sign]))
            .Where(gap => Math.Abs(gap.Least) > 0)];
        open = gaps.Length;
    }

    public uint[] Start { get; }

    public double Time { get; private set; }

    /// <summary>What was earned on the way, in magnitude.</summary>
    public double Earned { get; private set; }

    public long Steps { get; private set; }

    /// <summary>The largest reward rate met on the way.</summary>
    public double LargestRewardRate { get; private set; }

    /// <summary>The state where the run was given up as stuck, if it was.</summary>
    public uint[]? StuckAt { get; private set; }

    public static void Run(IReadOnlyList<ReturnRun> all, Survey survey)
    {
        PlainRuns plain = survey.PlainRuns;
        long lastEvent = plain.Events + (long)(MostOperations / (plain.Cost + survey.Signs.Cost));
        var runs = all.Where(run => run.open > 0).Select(run => (Run: run, State: run.Start)).ToList();
        for (long steps = 16, done = 0; runs.Count > 0; (done, steps) = (done + steps, Math.Min(2 * steps, 1 << 14)))
        {
            if (done >= Math.Max(MostSteps, 16 * survey.SettlingSteps) || plain.Events > lastEvent)
            {
                // A run that was cut short before the chain's own time to settle shows nothing.
                runs.ForEach(each => each.Run.StuckAt = done >= survey.SettlingSteps
                    && each.Run.lastProgress < done / 4 ? each.State : null);
                return;
            }

            runs = [.. runs.Chunk(Kernel.Block).SelectMany(
                block => Advance(block, plain, survey.Signs, steps)).Where(each => each.Run.open > 0)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ReturnRun Run, uint[] State)[] Advance(
        (ReturnRun Run, uint[] State)[] block, PlainRuns plain, RegimeSigns signs, long steps)
    {
        plain.Start(block.Select(each => each.State));
        for (long step = 0; step < steps; step++)
        {
            plain.Step(checksFaults: false);
            signs.Read(plain);
            for (int row = 0; row < block.Length; row++)
            {
                block[row].Run.Observe(plain, signs, row);
            }
        }

        return [.. block.Select((each, row) => (each.Run, plain[row]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Observe(PlainRuns plain, RegimeSigns signs, int row)
    {
        if (open == 0)
        {
            return;
        }

        (double time, double earned) = (plain.Time(row), Math.Abs(plain.Earned(row)));
        (Time, Earned, Steps) = (Time + time, Earned + earned, Steps + 1);
        LargestRewardRate = earned > LargestRewardRate * time ? earned / time : LargestRewardRate;
        for (int i = open - 1; i >= 0; i--)
        {
            ref Gap gap = ref gaps[i];
            double now = signs[gap.Sign, row] - signs.Usual[gap.Sign];
            if (gap.Least > 0 ? now < gap.Least : now > gap.Least)
            {
                lastProgress = Steps;
                gap = Math.Sign(now) == Math.Sign(gap.Least) ? gap with { Least = now } : gaps[--open];
            }
        }
    }

    /// <summary>The nearest that a sign has come to its usual value: negative if from below.</summary>
    private readonly record struct Gap(int Sign, double Least);
}

using Fvrl.Learning.Control;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>What a <see cref="PilotRound{TState}"/> saw in one cell of an axis.</summary>
internal struct CellCount
{
    /// <summary>The visits, and their total weight.</summary>
    public double Visits, Weight;

    /// <summary>The weighted magnitude of what those visits earned.</summary>
    public double Earned;

    /// <summary>On a class's axis, the visits at which a job of that class was asking.</summary>
    public double Asks;
}

/// <summary>
/// One round of the <see cref="SplittingPilot"/>: a splitting run in a few batches, with a histogram for each axis.
/// </summary>
internal sealed class PilotRound<TState>(Driver<TState> driver, double[] theta, Tiers<TState> tiers)
    : SplittingRun<TState>(driver, theta)
{
    public const int Batches = 8;
    private readonly int[] cells = new int[tiers.Axes.Length];
    private readonly int[][] highest = [.. tiers.Axes.Select(_ => new int[Batches])];
    private readonly double[] earned = new double[Batches];
    private int batch, asking;

    public CellCount[][] Counts { get; } = [.. tiers.Axes.Select(_ => new CellCount[16])];

    /// <summary>
    /// For each class, the weighted magnitude of what was earned in the steps that turned one of its jobs away.
    /// </summary>
    public double[] Refusals { get; } = new double[tiers.Axes.Length - 1];

    /// <summary>Whether an axis is the jobs of a class.</summary>
    public bool CountsJobs(int axis) => axis > 0 && tiers.Axes[axis].Number is null;

    public long PlainSteps { get; private set; }

    public long AllSteps => Steps;

    /// <summary>The weighted magnitude of all that was earned.</summary>
    public double Earned => earned.Sum();

    public double LargestReward { get; private set; }

    /// <summary>The variance of a batch's earnings, over their squared mean.</summary>
    public double RelativeVariance => earned.Sum(value => Math.Pow((value / Earned * Batches) - 1, 2)) / (Batches - 1);

    /// <summary>The highest cell that half of the batches reached.</summary>
    public int Frontier(int axis) => highest[axis].Order().ElementAt(Batches / 2);

    public int Highest(int axis) => highest[axis].Max();

    /// <summary>
    /// Walks on from a warm state. False if the copies multiplied far beyond what the tiers should give.
    /// </summary>
    public bool Run(ref TState plain, long steps, long mostSteps, RandomStream random, EventMeter meter)
    {
        for (batch = 0; batch < Batches; batch++, PlainSteps += steps)
        {
            if (Walk(ref plain, tiers, (steps, mostSteps), random, meter) is null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>For each cell, the sum of something over it and all higher cells.</summary>
    public double[] Tail(int axis, Func<CellCount, double> of)
    {
        double[] tail = new double[Highest(axis) + 2];
        for (int cell = tail.Length - 2; cell >= 0; cell--)
        {
            tail[cell] = tail[cell + 1] + of(Counts[axis][cell]);
        }

        return tail;
    }

    protected override void Arrive(TState state, int tier, RandomStream random, EventMeter meter)
    {
        asking = Driver.Admission is null ? -1 : Driver.Asking(state);
        for (int axis = 0; axis < cells.Length; axis++)
        {
            int cell = cells[axis] = tiers.Cell(state, axis);
            if (cell > highest[axis][batch])
            {
                highest[axis][batch] = cell;
                Array.Resize(ref Counts[axis], cell < Counts[axis].Length ? Counts[axis].Length : 2 * cell);
            }

            ref CellCount count = ref Counts[axis][cell];
            count.Visits++;
            count.Weight += Tiers<TState>.Weight(tier);
            count.Asks += axis == asking + 1 ? 1 : 0;
        }
    }

    protected override void Earn(double reward, int action, int tier)
    {
        double weighted = Math.Abs(reward) * Tiers<TState>.Weight(tier);
        LargestReward = Math.Max(LargestReward, Math.Abs(reward));
        earned[batch] += weighted;
        for (int axis = 0; axis < cells.Length; axis++)
        {
            Counts[axis][cells[axis]].Earned += weighted;
        }

        if (asking >= 0 && action == 0)
        {
            Refusals[asking] += weighted;
        }
    }
}

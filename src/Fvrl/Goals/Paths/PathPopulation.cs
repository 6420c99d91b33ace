using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Goals.Paths;

/// <summary>
/// Paths that begin again when they are decided. Between two paths a particle is at the start with the lowest of all
/// levels, so that no excursion of the ladder runs from one into the next.
/// </summary>
internal sealed unsafe class PathPopulation(PathDynamics process, Population inner, Level level)
    : WrappedPopulation(inner, level)
{
    private readonly ClockNumbers clock = new(process.Rule.Horizon);
    private readonly PathRule rule = process.Rule;
    private readonly Referee referee = process.Referee;
    private readonly double firstStep = process.Rule.CountsAfter is null ? 1 : 0;
    private PathState[] paths = [];

    public ReadOnlySpan<PathState> Paths => paths;

    public override int BytesPerState => Inner.BytesPerState + Unsafe.SizeOf<PathState>();

    public override int Observables => Inner.Observables + process.ClockNumbers;

    // A number that keeps growing may be an age, and a model that ages has no rate to go on by.
    public override bool MayHoldClocks => false;

    // Most populations only store states.
    private Workspace Work => field ??= new Workspace(rule, process.Traps);

    public override void Observe(int index, Span<double> numbers)
    {
        int own = Inner.Observables;
        Inner.Observe(index, numbers[..Math.Min(own, numbers.Length)]);
        Span<float> value = stackalloc float[1];
        for (int number = own; number < numbers.Length; number++)
        {
            clock.Read(paths.AsSpan(index, 1), number - own, value);
            numbers[number] = value[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        int own = Inner.Observables, row = which.Length;
        for (; row > 0 && which[row - 1] >= own; row--)
        {
            clock.Read(paths.AsSpan(start, count), which[row - 1] - own, rows.Slice((row - 1) * stride, count));
        }

        if (row > 0)
        {
            Inner.Observe(start, count, which[..row], rows, stride);
        }
    }

    public override void Reserve(int count)
    {
        Inner.Reserve(count);
        if (count > paths.Length)
        {
            Array.Resize(ref paths, Math.Max(count, paths.Length * 3 / 2));
        }
    }

    public override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        base.Gather(source, indices, at);
        PathState[] from = ((PathPopulation)source).paths;
        for (int i = 0; i < indices.Length; i++)
        {
            paths[at + i] = from[indices[i]];
        }
    }

    public override void Drop(ReadOnlySpan<int> slots, int count)
    {
        base.Drop(slots, count);
        Drop(paths.AsSpan(), slots, count);
    }

    protected override void Reset(int index)
    {
        Inner.Start(index);
        paths[index] = new PathState { Ending = Ending.Other };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AdjustLevels(int start, int count)
    {
        Span<float> levels = Levels.Slice(start, count);
        Span<PathState> own = paths.AsSpan(start, count);
        for (int i = 0; i < own.Length; i++)
        {
            if (own[i].IsFresh)
            {
                (own[i].Level, levels[i]) = (levels[i], Dynamics.LevelBetweenAttempts);
            }
        }
    }

    protected override Visit MoveOne(int index, RandomStream random)
    {
        bool isGoal = Work.Goal?.Evaluate(Inner, index) > 0, isStop = Work.Stop?.Evaluate(Inner, index) > 0;
        float trap = Work.Trap?.Evaluate(Inner, index) ?? 0;
        Visit begun = Begin(index, ref isGoal, isStop || trap == PathFacts.Hopeless);
        Visit visit = Stretch(Inner.StepOne(index, random), trap);
        return Finish(index, begun, visit, isGoal, referee.DrawsTimes ? random.NextExponential() : 0, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        Workspace work = Work;
        work.Goal?.Evaluate(Inner, start, count, work.Goals.Span);
        work.Stop?.Evaluate(Inner, start, count, work.Stops.Span);
        work.Trap?.Evaluate(Inner, start, count, work.Traps.Span);
        double* times = visits.Times.Pointer, rewards = visits.Rewards.Pointer, moments = visits.Marks.Pointer;
        float* goals = work.Goals.Pointer, stops = work.Stops.Pointer, traps = work.Traps.Pointer;
        Span<bool> areGoals = stackalloc bool[count];
        for (int i = 0; i < count; i++)
        {
            areGoals[i] = goals[i] > 0;
            (times[i], rewards[i]) = Begin(start + i, ref areGoals[i], stops[i] > 0 || traps[i] == PathFacts.Hopeless);
        }

        bool innerEarned = Inner.Step(start, count, random, work.Visits), earned = false;
        double* draws = referee.DrawsTimes ? work.Draws.Draw(random, count) : times;
        double* means = work.Visits.Times.Pointer, amounts = work.Visits.Rewards.Pointer;
        for (int i = 0; i < count; i++)
        {
            Visit visit = Stretch(new Visit(means[i], innerEarned ? amounts[i] : 0), traps[i]);
            (times[i], rewards[i]) =
                Finish(start + i, new Visit(times[i], rewards[i]), visit, areGoals[i], draws[i], random.Stream);
            if (rewards[i] != 0)
            {
                (earned, moments[i]) = (true, Math.Max(paths[start + i].Time, rule.From) / rule.Horizon);
            }
        }

        return earned;
    }

    // The stay in a state that is never left earns at the same rate, for ever.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Visit Stretch(Visit visit, float trap) =>
        trap == PathFacts.Absorbed && visit.Time > 0
            ? new Visit(Visit.Forever, visit.Reward / visit.Time * Visit.Forever)
            : visit;

    // A path that is decided takes its step from the start, since the dynamics need not be able to leave a goal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Visit Begin(int index, ref bool isGoal, bool isStop)
    {
        ref PathState path = ref paths[index];
        double attempts = 0;
        if (path.Ending != Ending.None)
        {
            if (path.Ending == Ending.Never)
            {
                return default;
            }

            (Levels[index], attempts) = (path.Level, firstStep);
            path = new PathState { Weight = 1 };
        }

        isGoal &= path.Steps >= rule.FromStep;
        double paid = referee.Decide(ref path, isGoal, isStop);
        if (path.Ending != Ending.None)
        {
            Inner.Start(index);
        }

        return new Visit(attempts, paid);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Visit Finish(int index, Visit begun, Visit visit, bool isGoal, double draw, RandomStream random)
    {
        ref PathState path = ref paths[index];
        Visit added = path.Ending == Ending.None ? referee.Add(ref path, visit, isGoal, draw, random) : default;
        if (path.Ending != Ending.None)
        {
            Inner.Start(index);
        }

        return new Visit(begun.Time + added.Time, begun.Reward + added.Reward);
    }

    private sealed class Workspace(PathRule rule, Level? traps)
    {
        public LevelEvaluator? Goal { get; } = rule.Goal?.CreateEvaluator();

        public LevelEvaluator? Stop { get; } = rule.Stop?.CreateEvaluator();

        public LevelEvaluator? Trap { get; } = traps?.CreateEvaluator();

        public PinnedBuffer<float> Traps { get; } = new(ChunkSize + Simd.Block);

        public PinnedBuffer<float> Goals { get; } = new(ChunkSize + Simd.Block);

        public PinnedBuffer<float> Stops { get; } = new(ChunkSize + Simd.Block);

        public Visits Visits { get; } = new(needsTimes: true);

        public ExponentialDraws Draws { get; } = new();
    }
}

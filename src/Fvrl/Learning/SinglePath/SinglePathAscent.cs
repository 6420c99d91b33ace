using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.SinglePath;

/// <summary>
/// Chooses the step sizes of the blocks, and when to stop. By default a parameter's step is its stride over the recent
/// size of its gradient, so the rewards' scale drops out. After each stage of 16 blocks, a parameter that kept going
/// one way doubles its stride; if none did, the noise is what moves them, and the blocks double in length. Once the
/// gradient is too small to act on, a <see cref="PatternSearch{TState}"/> tells an optimum from a plateau.
/// </summary>
internal sealed class SinglePathAscent<TState>(
    IRewardProcess<TState> process, double[] start, SinglePathOptions options, Predicate<TState>? isReset)
    : LearningLoop<SinglePathState>
{
    private const int BlocksInStage = 16, StridesInScale = 4, LeastResets = 10 * BlocksInStage, MostLeaps = 50;
    private const long FirstLength = 1 << 14, PatientLength = 1 << 24, LeastRunIn = 2048;

    // A gradient below this share of the largest is not magnified further: its noise comes in rare bursts.
    private const double Faint = 0.05;

    // In strides: how far one block may move a parameter, so that a burst of gradient cannot throw it far.
    private const int MostStridesInBlock = 3;

    // The weight of the latest block in the running means, which so remember about four blocks.
    private const double LatestShare = 0.25;

    // A parameter kept going one way if it covered this share of a stage's strides. Noise alone covers about a quarter.
    private const double SteadyShare = 0.6;

    // A stride that has grown is halved when its parameter stops. Any other shrinks by this, to damp the jitter.
    private const double StrideDecay = 0.85;

    // A parameter has no effect if moving it by its scale changes the reward by less than this share.
    private const double FlatShare = 1e-6;

    private readonly int sign = process.Maximises ? 1 : -1;
    private readonly (double Low, double High)[] ranges = [.. start.Select((_, i) => process.Range(i))];

    protected override string SavedName => "SinglePathAscent`1";

    public override SinglePathState First =>
        new(start, Each(i => Scale(i) / StridesInScale), new double[start.Length], options.BlockLength ?? FirstLength);

    public override (SinglePathState, LearningStep) Step(
        SinglePathState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        if (state.Stall is not null)
        {
            return SearchDirectly(state, path, pilot);
        }

        var block = new PathBlock<TState>(process, options, isReset, pilot.NewStream(), pilot.Meter)
        {
            Theta = [.. state.Theta],
            StepSizes = StepSizes(state),
            Box = [.. ranges.Select((range, i) =>
                options.StepSize is null ? Near(range, state.Theta[i], MostStridesInBlock * state.Strides[i]) : range)],
            Average = state.Average with { Time = (1 - LatestShare) * state.Average.Time },
        };
        BlockSummary found =
            block.Run(Math.Min(state.Length, options.Transitions - state.Transitions ?? long.MaxValue));
        var step = new LearningStep(path.Count, state.Theta, 0) { Cost = found.Reward, Gradient = found.Gradient };
        double share = Math.Max(LatestShare, 1.0 / (path.Count + 1));
        state = state with
        {
            Theta = block.Theta,
            Sizes =
                Each(i => double.Hypot(Math.Sqrt(1 - share) * state.Sizes[i], Math.Sqrt(share) * found.Gradient[i])),
            Average = block.Average,
            Transitions = state.Transitions + found.Transitions,
            BlockTime = double.Lerp(state.BlockTime, found.Time, share),
            Stage = [.. state.Stage, found],
        };
        bool isStageOver = state.Stage.Length == BlocksInStage;
        state = isStageOver || state.Transitions >= options.Transitions
            ? state with { Termination = Diagnose(state, [.. path, step]) }
            : state;
        if (state.Termination?.Status is RunStatus.Ok or RunStatus.Unseen
            && options is { StepSize: null, Transitions: null } && state.Stage.Any(each => each.Magnitude > 0))
        {
            double[] settled = AnswerOf(state, [.. path, step]).Theta;
            return (state with { Theta = settled, Stall = settled, Termination = null }, step);
        }

        return (isStageOver ? NextStage(state, path[^(BlocksInStage - 1)].Theta) : state, step);
    }

    // The default steps stay large, so θ keeps jittering, and the answer is its recent mean (Polyak averaging).
    public override Answer AnswerOf(SinglePathState state, IReadOnlyList<LearningStep> path)
    {
        int recent = options.StepSize is null && state.Stall is null ? Math.Min(BlocksInStage / 2, path.Count / 4) : 0;
        double[] theta = Each(i => Math.Clamp(
            path.TakeLast(recent).Select(step => step.Theta[i]).Append(state.Theta[i]).Average(),
            ranges[i].Low,
            ranges[i].High));
        return new Answer(theta, [], () => Model.From(new Fixed(process, theta)));
    }

    private static (double, double) Near((double Low, double High) range, double centre, double radius) =>
        (Math.Max(range.Low, centre - radius), Math.Min(range.High, centre + radius));

    private double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, start.Length).Select(value)];

    private double Scale(int parameter) =>
        Math.Min(options.Scale, (ranges[parameter].High - ranges[parameter].Low) / 5);

    private double[] StepSizes(SinglePathState state)
    {
        if (options.StepSize is { } given)
        {
            return Each(_ => sign * given / (1 + ((double)state.Transitions / options.DecayTransitions ?? 0)));
        }

        // The first block only measures.
        double floor = Faint * Each(i => state.Sizes[i] * Scale(i)).Max();
        return Each(i => floor > 1e-300 && Scale(i) > 0
            ? sign * state.Strides[i] / Math.Max(state.Sizes[i], floor / Scale(i)) / state.BlockTime
            : 0);
    }

    private SinglePathState NextStage(SinglePathState state, IReadOnlyList<double> from)
    {
        bool Travels(int i) => options.StepSize is null
            && Math.Abs(state.Theta[i] - from[i]) > SteadyShare * BlocksInStage * state.Strides[i];
        bool grows = options.BlockLength is null && !Enumerable.Range(0, start.Length).Any(Travels);
        return state with
        {
            Strides = Each(i =>
                state.Strides[i] * (Travels(i) ? 2 : state.Strides[i] > Scale(i) / StridesInScale ? 0.5 : StrideDecay)),
            Length = grows ? 2 * state.Length : state.Length,
            BlockTime = grows ? 2 * state.BlockTime : state.BlockTime,
            Stage = [],
        };
    }

    private Termination? Diagnose(SinglePathState state, LearningStep[] path)
    {
        double magnitude = state.Stage.Average(block => block.Magnitude);
        bool isCounted = state.Transitions >= options.Transitions;
        bool isLate = isCounted || (options.Transitions is null && state.Transitions >= PatientLength);
        if (options.Method != SinglePathMethod.Forgetting && state.Stage.Sum(block => block.Resets) is var resets
            && resets < (isCounted ? state.Stage.Length : LeastResets))
        {
            return isLate ? new Termination(RunStatus.Unreliable, [
                "The path seldom came back to a reset state, so its gradients are mostly noise. Use the "
                + "forgetting method."])
                : null;
        }

        if (path.All(step => step.Cost == 0) && magnitude == 0)
        {
            return isLate
                ? new Termination(RunStatus.Unseen, ["No reward was ever seen, so there was nothing to learn from."])
                : null;
        }

        // On a large model the gradient is too noisy to pass this test soon, and direct comparisons settle it sooner.
        bool hasStalled = options.Transitions is null
            && (PossibleGain(state) <= options.Tolerance * magnitude || (isLate && options.StepSize is null));
        return isCounted || hasStalled ? Conclude(state, path, magnitude) : null;
    }

    private Termination Conclude(SinglePathState state, LearningStep[] blocks, double magnitude)
    {
        bool IsFlat(int i, IEnumerable<LearningStep> steps) =>
            steps.All(step => Math.Abs(step.Gradient![i]) * Scale(i) <= FlatShare * magnitude);
        int[] all = [.. Enumerable.Range(0, start.Length)];
        int[] moved = [.. all.Where(i => state.Stall is { } stall && stall[i] != state.Theta[i])];
        int[] flat = [.. all.Except(moved).Where(i => IsFlat(i, blocks))];
        const string Remedy = "Start where the policy's choices are still in doubt.";
        if (flat.Length == all.Length)
        {
            return new Termination(
                RunStatus.Unseen,
                [$"The reward is flat at the start, so theta is not known to be an optimum. {Remedy}"]);
        }

        if (options.StepSize > 0 && all.All(i => IsFlat(i, blocks.TakeLast((state.Stage.Length / 2) + 1))))
        {
            return new Termination(
                RunStatus.Unreliable,
                ["The learner diverged: its steps threw theta to where the reward is flat. Lower the step size."]);
        }

        string? ending = options.Transitions is not null
            ? "The learner stopped after the transitions asked for, and did not test for an optimum."
            : options.StepSize is not null
            ? "With a step size given, the learner stops wherever the gradient is small: that may be a plateau."
            : moved.Length > 0
            ? "The gradient stalled short of the best theta, which was then found by comparing values directly."
            : null;
        return new Termination(RunStatus.Ok, [
            .. flat.Select(
                i => Invariant($"Value {i + 1} of theta had no effect that could be seen, so it was not learned. ")
                    + Remedy),
            .. ending is null ? [] : new[] { ending }]);
    }

    // One step of the last phase, which moves to a better θ or ends the run.
    private (SinglePathState, LearningStep) SearchDirectly(
        SinglePathState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        (double reward, double[]? better) = new PatternSearch<TState>(process, state.Theta, Each(Scale), pilot)
            .Search(options.Tolerance, runIn: Math.Max(LeastRunIn, state.Length / 32));
        LearningStep[] blocks = [.. path.Where(step => step.Gradient is not null)];
        Termination? termination = better is null
            ? Conclude(state, blocks, state.Stage.Average(block => block.Magnitude))
            : path.Count - blocks.Length >= MostLeaps * start.Length
            ? new Termination(
                RunStatus.Unreliable,
                ["The parameters did not settle, so they are not an optimum. The reward may improve without end."])
            : null;
        return (
            state with { Theta = better ?? state.Theta, Termination = termination },
            new LearningStep(path.Count, state.Theta, 0) { Cost = reward });
    }

    // What moving each parameter by its scale could gain, if its gradient were two standard errors steeper than it
    // looks.
    private double PossibleGain(SinglePathState state) => Each(i =>
    {
        double[] slopes = [.. state.Stage.Select(block => sign * block.Gradient[i])];
        double mean = slopes.Average();
        double error = slopes.Aggregate(0.0, (sum, slope) => double.Hypot(sum, slope - mean)) / (slopes.Length - 1);
        double reach = Math.Max(Scale(i), StridesInScale * state.Strides[i]);
        return Math.Max(
            (mean + (2 * error)) * Math.Min(reach, ranges[i].High - state.Theta[i]),
            ((2 * error) - mean) * Math.Min(reach, state.Theta[i] - ranges[i].Low));
    }).Sum();

    private sealed class Fixed(IRewardProcess<TState> process, double[] theta) : ISimulator<TState>
    {
        [ThreadStatic]
        private static double[]? unread;

        public TState Start => process.Start;

        public Transition<TState> Step(TState state, RandomStream random)
        {
            unread = unread?.Length == theta.Length ? unread : new double[theta.Length];
            return process.Step(state, theta, random, unread, unread);
        }

        public double Level(TState state) => process.Level(state);

        public TState Copy(TState state) => process.Copy(state);
    }
}

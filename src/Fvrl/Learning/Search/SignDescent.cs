using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.Search;

/// <summary>Where a descent stands between two steps. Plain data.</summary>
/// <param name="Theta">The parameters to try next.</param>
/// <param name="Strides">Each one's last move, with its sign; 0 before the first.</param>
internal sealed record DescentState(double[] Theta, double[] Strides) : LearnerState;

/// <summary>
/// The default learner of a smooth policy. Each parameter moves against the sign of its derivative, by a stride of its
/// own that grows while the sign holds and halves when it turns (Rprop). A step samples only until a sign is sure.
/// </summary>
internal sealed class SignDescent<TState>(Driver<TState> driver, double[] start, double tolerance)
    : LearningLoop<DescentState>
{
    private const double SureErrors = 3, Growth = 1.5, FirstStride = 0.5, LeastStride = 1e-3, LongestStride = 1e6;
    private const int MostSteps = 1000;

    protected override string SavedName => "SignDescent`1";

    public override DescentState First => new(start, new double[start.Length]);

    public override (DescentState, LearningStep) Step(DescentState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        var step = new LearningStep(path.Count, state.Theta, 0);
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, state.Theta, pilot);
        if (!plan.HasSignal)
        {
            (RunStatus status, string warning) = Notes.NoSignal(plan.Doubt);
            warning = path.Count == 0 || plan.Doubt is not null
                ? warning
                : "The cost fell until none was seen any more: it may fall without end.";
            return (state with { Termination = new Termination(status, [warning]) }, step);
        }

        var estimator = new GradientEstimator<TState>(driver, state.Theta, plan, pilot);
        int?[] directions;
        do
        {
            estimator.RunRound();
            directions = [.. estimator.Tallies.Select((tally, i) => Direction(state, i, tally.Relative()))];
        }
        while (directions.All(direction => direction is null or 0)
            && (directions.Contains(null) || estimator.Rounds.Count < 2));

        step = step with { Cost = estimator.Rounds.Cost.Value, Gradient = estimator.Values };
        if (directions.All(direction => direction == 0))
        {
            return (state with { Termination = Settled(state, estimator) }, step);
        }

        double[] strides = [.. state.Strides.Select((last, i) => directions[i] is { } sign and not 0
            ? sign * (last == 0 ? FirstStride : Math.Abs(last) * (last * sign > 0 ? Growth : 0.5))
            : last)];
        double[] theta = [.. state.Theta.Select((value, i) => directions[i] is null or 0
            ? value
            : Math.Clamp(value + strides[i], driver.Policy.Range(i).Low, driver.Policy.Range(i).High))];
        bool isEndless = path.Count >= MostSteps || strides.Max(Math.Abs) > LongestStride;
        return (isEndless
            ? state with
            {
                Termination = new Termination(
                RunStatus.Unreliable,
                ["The parameters did not settle, so they are not an optimum. The cost may fall without end."])
            }
            : new DescentState(theta, strides), step);
    }

    public override Answer AnswerOf(DescentState state, IReadOnlyList<LearningStep> path) =>
        new(state.Theta, [], () => driver.Policy.Drive(driver.Simulator, state.Theta));

    // +1 or -1 to move, 0 if the parameter is settled, and null while that is unsure.
    private int? Direction(DescentState state, int parameter, Measured slope)
    {
        int downhill = -driver.Sign * Math.Sign(slope.Value);
        double stride = Math.Abs(state.Strides[parameter]);
        (double low, double high) = driver.Policy.Range(parameter);
        if (slope.Most(SureErrors) * Math.Max(1, stride) < tolerance || stride is > 0 and < LeastStride)
        {
            return Math.Abs(slope.Value) > (SureErrors * slope.Error) + (tolerance / 20) && stride is 0 or > 0.05
                && state.Theta[parameter] != (downhill > 0 ? high : low) ? downhill : 0;
        }

        return Math.Abs(slope.Value) <= SureErrors * slope.Error
            ? null
            : state.Theta[parameter] == (downhill > 0 ? high : low) ? 0 : downhill;
    }

    private Termination Settled(DescentState state, GradientEstimator<TState> estimator)
    {
        int[] unmoved = [.. Enumerable.Range(0, start.Length)
            .Where(i => state.Strides[i] == 0 && estimator.Tallies[i].Relative().Most(SureErrors) < tolerance)];
        return new Termination(
            unmoved.Length == start.Length ? RunStatus.Unseen : RunStatus.Ok,
            [
                .. unmoved.Select(
                    i => Invariant($"The cost is flat in parameter {i + 1}, which never left its start: that may be ")
                        + "a plateau, and not an optimum."),
                .. Notes.Truncation(estimator.Rounds.TruncatedShare),
            ])
        {
            Cost = estimator.Rounds.Cost,
        };
    }
}

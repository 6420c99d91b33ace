using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>The mean time from the start to a goal, or with <c>--within</c> the chance of it by then.</summary>
internal static class FirstGoal
{
    /// <summary>
    /// The values of <c>--measure</c> that ask for it: of the first lost job, and of a simulator's own goal.
    /// </summary>
    public const string Loss = "first-loss", Own = "first-goal";

    /// <summary>The most states that are listed for an exact answer.</summary>
    public const int MostStates = 200_000;

    public static readonly Option<double?> Within = Options.Number(
        "--within", "T", "With --measure first-loss or first-goal: the chance of it by time T.", Bounds.NotNegative);

    /// <summary>Whether --measure has this value. If not, --within is refused.</summary>
    public static bool IsAsked(Invocation call, string measure) => call.Get(Measure.Option, "blocking") == measure
        || (call.IsGiven(Within) ? throw new InputException($"--within goes with --measure {measure}.") : false);

    /// <summary>For a model that has no exact solver.</summary>
    /// <param name="call">Its --within is read.</param>
    /// <param name="noun">What the goal is called, such as "loss".</param>
    /// <param name="goal">Makes the goal.</param>
    public static Estimand Ask(Invocation call, string noun, Func<Goal> goal)
    {
        double? deadline = call.Get(Within);
        return new Estimand(
            deadline is { } shown ? $"{noun} by {Plain.Number(shown)}" : $"time to {noun}",
            () => deadline is { } time ? goal().Within(time) : goal().MeanTime(),
            () => throw new InputException("There is no exact answer for this model. Use 'fvrl estimate'."));
    }

    /// <summary>For a chain of so many states, which <paramref name="list"/> gives with its goal.</summary>
    public static Estimand Ask(
        Invocation call, string noun, Func<Goal> goal, int states, Func<Tuple<Paths, bool[]>> list)
    {
        double? deadline = call.Get(Within);
        Figure Solve(double work, CancellationToken cancellation)
        {
            (Paths listed, bool[] isGoal) = list();
            var paths = new Paths(listed.Chain, isDiscrete: false, listed.Origins, work, cancellation);
            return Figure.FromLn(
                (deadline is { } time ? Reaching.chanceWithinLn(paths, isGoal, time) : Reaching.meanTimeLn(paths,
                    isGoal))[0]);
        }

        return Ask(call, noun, goal) with
        {
            Exact = () => states <= MostStates
                ? SolverLimits.Refuse(() => Solve(MarkovChain.MostWork, call.Cancellation))
                : throw new InputException(
                    $"The model has more than {MostStates:N0} states, which is the limit of the "
                    + $"exact solver. Use 'fvrl "
                    + "estimate'."),
            CheapExact = () => states <= SolverLimits.FewStates
                ? SolverLimits.Skip(() => Solve(SolverLimits.LittleWork, default))
                : null,
        };
    }
}

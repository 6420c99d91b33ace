using Fvrl.Analytic;
using Fvrl.Models;
using Fvrl.Prism;

namespace Fvrl.Cli.Prism;

/// <summary>What <c>fvrl exact</c> asks of a PRISM model, for any property but a plain long-run one.</summary>
internal sealed class PathSolution(PrismQuery query, Invocation call)
{
    public PrismAnswer Answer => field ??= SolverLimits.Refuse(() => Solve(PrismLimits.States, MarkovChain.MostWork));

    public Estimand Estimand => new(PrismEstimate.Quantity(query), () => query.ToModel(), () => ToFigure(Answer))
    {
        Annotate = Annotate,
        CheapExact = SolveIfSmall,
    };

    /// <summary>The F# core's answer to one of a property's problems.</summary>
    public static double[] SolveLn(PrismProblem problem, double work, CancellationToken cancellation)
    {
        PrismChain chain = problem.Chain;
        var paths = new Paths(
            new SparseChain(chain.Starts, chain.Targets, chain.Rates), problem.IsDiscrete, problem.Origins.ToArray(),
                work, cancellation);
        (bool[] allowed, bool[] goal, double[] rewards) =
            (problem.Allowed.ToArray(), problem.Goal.ToArray(), chain.Rewards.ToArray());
        return problem.Kind switch
        {
            PrismProblemKind.Chance => Reaching.chanceBetweenLn(paths, allowed, goal, problem.From, problem.To),
            PrismProblemKind.Miss => Reaching.missBetweenLn(paths, allowed, goal, problem.From, problem.To),
            PrismProblemKind.RewardUntil => Reaching.rewardUntilLn(paths, goal, rewards),
            PrismProblemKind.RewardUpTo => Reaching.rewardUpToLn(paths, rewards, problem.To),
            PrismProblemKind.RewardAt => Reaching.rewardAtLn(paths, rewards, problem.To),
            _ => Reaching.longRunLn(paths, rewards),
        };
    }

    private static Figure ToFigure(PrismAnswer answer) => new(answer.Value, answer.Log10);

    private PrismAnswer Solve(int states, double work) =>
        query.Solve(problem => SolveLn(problem, work, call.Cancellation), states, call.Cancellation);

    private Figure? SolveIfSmall()
    {
        try
        {
            return SolverLimits.Skip(() => Solve(SolverLimits.FewStates, SolverLimits.LittleWork)) is { } answer
                && (answer.Holds is null || !double.IsInteger(answer.Value))
                ? ToFigure(answer)
                : null;
        }
        catch (Exception beyond) when (beyond is ModelException or OperationCanceledException)
        {
            return null;
        }
    }

    private void Annotate(Result result)
    {
        if (Answer.ComplementLog10 is { } log10)
        {
            result.SetExactComplement(Figure.FromLog10(log10));
        }

        if (Answer.Range is var (least, most))
        {
            result.Set("range", new[] { least, most })
                .Say("range", $"{Plain.Number(least, 12)} to {Plain.Number(most, 12)}");
        }

        if (Answer.Holds is { } holds)
        {
            PrismEstimate.SetHolds(result, holds);
        }

        result.Say("property", query.Text).Say("states", $"{Answer.States:N0}");
        result.Set("states", Answer.States).Set("transitions", Answer.Transitions).Warnings.AddRange(Answer.Warnings);
    }
}

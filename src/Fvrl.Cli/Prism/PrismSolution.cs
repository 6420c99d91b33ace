using Fvrl.Analytic;
using Fvrl.Prism;
using Fvrl.Running;

namespace Fvrl.Cli.Prism;

/// <summary>What <c>fvrl exact</c> asks of a PRISM model, and adds to its result.</summary>
internal sealed class PrismSolution(PrismQuery query, Invocation call)
{
    private PrismChain Chain => field ??= query.Enumerate(call.Cancellation);

    private LongRun Law => field ??= LawOf(Chain, MarkovChain.MostWork, call.Cancellation);

    private LongRunMean Mean => field ??= MarkovChain.mean(Chain.Rewards.ToArray(), Law);

    public Estimand Estimand =>
        new(query.IsProbability ? "probability" : "reward", () => query.ToModel(), () => ToFigure(Mean))
        {
            Annotate = Annotate,
            CheapExact = SolveIfSmall,
        };

    private static LongRun LawOf(PrismChain chain, double work, CancellationToken cancellation) =>
        MarkovChain.longRunWithin(cancellation, work, 0, new SparseChain(chain.Starts, chain.Targets, chain.Rates));

    private Figure? SolveIfSmall()
    {
        if (query.EnumerateUpTo(SolverLimits.FewStates) is not { } small)
        {
            return null;
        }

        LongRun law = LawOf(small, SolverLimits.LittleWork, CancellationToken.None);
        return MarkovChain.mean(small.Rewards.ToArray(), law) is { IsConverged: true } mean ? ToFigure(mean) : null;
    }

    // Rounding must not take a probability past 1.
    private Figure ToFigure(LongRunMean mean) =>
        query.IsProbability && mean.Value > 1 ? Figure.Of(1) : new(mean.Value, mean.Ln / Math.Log(10));

    private void Annotate(Result result)
    {
        bool isConverged = Mean.IsConverged;
        if (query.IsProbability && Mean.Value > 0.5)
        {
            // The complement is a sum of its own, so it keeps the digits that 1 - p would lose.
            LongRunMean rest = MarkovChain.mean(Array.ConvertAll(Chain.Rewards.ToArray(), holds => 1 - holds), Law);
            result.SetExactComplement(ToFigure(rest));
            isConverged &= rest.IsConverged;
        }

        if (query.HasBound)
        {
            // The general solver tells a tie, and a chance of 0 or 1, from what rounds to it.
            PrismEstimate.SetHolds(result, isConverged ? new PathSolution(query, call).Answer.Holds : null);
        }

        string method = Law.Disagreement == 0 ? "elimination" : "iteration";
        string classes = Law.ClosedClasses > 1
            ? $" in {Law.ClosedClasses:N0} closed classes and those that lead to them"
            : "";
        result.Say("property", query.Text).Say("states", $"{Chain.Rewards.Length:N0}{classes}, solved by {method}");
        result.Set("states", Chain.Rewards.Length).Set(
            "transitions", Chain.Targets.Length).Set("closed_classes", Law.ClosedClasses);
        result.Set("solver", method).Set("converged", isConverged).Warnings.AddRange(Chain.Warnings);
        if (!isConverged)
        {
            result.Status = RunStatus.Unreliable;
            result.Warnings.Add(
                $"The solver has not converged: the model is too large to eliminate, and {Shortfall()}. Use 'fvrl "
                + $"estimate', or a smaller model.");
        }
    }

    private string Shortfall() => Law.Disagreement > 1e-9
        ? $"two runs of the iteration still differ by a relative {Plain.Number(Law.Disagreement, 2)} on some state"
        : "the value is too small for the iteration to resolve";
}

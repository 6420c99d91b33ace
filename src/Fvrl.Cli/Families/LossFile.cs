using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A file of kind "loss-network".</summary>
internal abstract class LossFile(LossNetwork network) : ModelFile, IEstimable
{
    public LossNetwork Network => network;

    public override string[] Commands => ["estimate", "exact", "learn"];

    protected string Classes => network.Classes.Count == 1 ? "1 class" : $"{network.Classes.Count} classes";

    public Traffic[] TrafficUnder(IEnumerable<int> thresholds) => [.. network.Classes.Zip(
        thresholds,
        (job, threshold) => new Traffic(job.ArrivalRate, job.ServiceRate, job.Size, threshold, job.RejectionCost))];

    public Estimand Ask(Invocation call)
    {
        if (FirstGoal.IsAsked(call, FirstGoal.Loss))
        {
            return AskFirstLoss(call, () => Goal.FirstReward(network.Blocking()));
        }

        string measure = call.Get(Measure.Option, "blocking");
        if (measure is not ("blocking" or "cost"))
        {
            throw Measure.Unfit(measure, this);
        }

        bool isCost = measure == "cost";
        int? one = call.Get(Measure.Class) is { } name
            ? Names.Pick([.. network.Classes.Select(job => job.Name)], name, "class")
            : null;
        Lazy<Solution> solution = new(() => Solve(network.Thresholds, isCost, one));
        return new Estimand(
            one is { } c ? $"{measure} of {network.Classes[c].Name ?? $"class {c + 1}"}" : measure,
            () => one is { } c ? isCost ? network.Cost(c) : network.Blocking(c) : isCost
                ? network.Cost()
                : network.Blocking(),
            () => solution.Value.Solve())
        {
            CheapExact = () => solution.Value.SolveIfCheap(),
        };
    }

    /// <summary>The blocking or the cost under some thresholds, of one class or of all.</summary>
    public abstract Solution Solve(IReadOnlyList<int> thresholds, bool isCost, int? jobClass);

    protected virtual Estimand AskFirstLoss(Invocation call, Func<Goal> goal) => FirstGoal.Ask(call, "loss", goal);

    protected static Solution TooLarge(double work, double limit, string remedy) => new(
        () => throw new InputException(
            $"The exact answer would take {(double.IsFinite(work) ? Plain.Number(work, 2) : "too many")} steps, "
            + $"and the limit is {Plain.Number(limit)}. Use 'fvrl estimate'{remedy}."),
        IsCheap: false);

    /// <summary>The logarithm of the answer, from those of each class's blocking.</summary>
    protected double Weigh(double[] blockingLn, bool isCost, int? jobClass)
    {
        double arrivals = network.Classes.Sum(job => job.ArrivalRate);
        double[] parts = [.. network.Classes.Select((job, c) => blockingLn[c] + Math.Log(isCost ? job.RejectionCost : 1)
            + Math.Log(jobClass is null ? job.ArrivalRate / arrivals : c == jobClass ? 1 : 0))];
        double top = parts.Max();
        return double.IsFinite(top) ? top + Math.Log(parts.Sum(part => Math.Exp(part - top))) : top;
    }
}

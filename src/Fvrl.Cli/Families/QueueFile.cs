using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A file of kind "queue" that is the M/M/c/K queue.</summary>
/// <param name="queue">The queue.</param>
/// <param name="general">The same as a queue with any laws, which follows single jobs and so can time them.</param>
/// <param name="warnings">What its keys may not mean.</param>
internal sealed class QueueFile(MarkovQueue queue, Func<IEstimable> general, IEnumerable<string> warnings)
    : ModelFile, IEstimable
{
    public MarkovQueue Queue => queue;

    /// <summary>The natural logarithm of the exact blocking probability.</summary>
    public double BlockingLn =>
        Analytic.Queue.blockingLn(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity);

    public override string Title => $"M/M/{queue.Servers}/{queue.Capacity} queue";

    public override string[] Commands => ["estimate", "exact", "learn"];

    public override IEnumerable<string> Warnings => warnings;

    /// <summary>The logarithm of a cost, which may overflow where its product with the blocking does not.</summary>
    public static double CostLn(RejectionCost cost, int jobs) => double.IsFinite(cost.At(jobs))
        ? Math.Log(cost.At(jobs))
        : Math.Log(cost.Scale) + ((jobs - cost.Reference) * Math.Log(cost.Base!.Value));

    public Estimand Ask(Invocation call)
    {
        if (FirstGoal.IsAsked(call, FirstGoal.Loss))
        {
            return FirstGoal.Ask(call, "loss", () => Goal.FirstReward(queue.Blocking()), queue.Capacity + 1, () =>
                Analytic.FirstLoss.ofQueue(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity));
        }

        string measure = call.Get(Measure.Option, Measure.AsksOfTime(call) ? "wait" : "blocking");
        if (measure is not ("blocking" or "cost"))
        {
            return general().Ask(call);
        }

        bool isCost = measure == "cost";
        Figure Exact() => Figure.FromLn(BlockingLn + (isCost ? CostLn(queue.RejectionCost, queue.Capacity) : 0));
        return new Estimand(measure, isCost ? queue.Cost : queue.Blocking, Exact) { CheapExact = Exact };
    }
}

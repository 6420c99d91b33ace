using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A file of kind "queue".</summary>
internal sealed class QueueFile(MarkovQueue queue) : ModelFile, IEstimable
{
    public MarkovQueue Queue => queue;

    /// <summary>The natural logarithm of the exact blocking probability.</summary>
    public double BlockingLn =>
        Analytic.Queue.blockingLn(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity);

    public override string Title => $"M/M/{queue.Servers}/{queue.Capacity} queue";

    public override string[] Commands => ["estimate", "exact", "learn"];

    public override IEnumerable<string> Warnings => queue.Servers <= queue.Capacity || queue.Servers == 1 ? [] :
    [
        $"The capacity of {queue.Capacity:N0} counts the jobs in service too, so it leaves "
        + $"{queue.Servers - queue.Capacity:N0} of the {queue.Servers:N0} servers unused. To use them all, raise it to "
        + $"{queue.Servers:N0} or more.",
    ];

    public Estimand Ask(Invocation call)
    {
        if (FirstGoal.IsAsked(call, FirstGoal.Loss))
        {
            return FirstGoal.Ask(call, "loss", () => Goal.FirstReward(queue.Blocking()), queue.Capacity + 1, () =>
                Analytic.FirstLoss.ofQueue(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity));
        }

        bool isCost = Measure.IsCost(call);
        Figure Exact() => Figure.FromLn(BlockingLn + (isCost ? CostLn(queue.RejectionCost, queue.Capacity) : 0));
        return new Estimand(isCost ? "cost" : "blocking", isCost ? queue.Cost : queue.Blocking, Exact)
        {
            CheapExact = Exact,
        };
    }

    // The cost may overflow where its product with the blocking does not.
    private static double CostLn(RejectionCost cost, int jobs) => double.IsFinite(cost.At(jobs))
        ? Math.Log(cost.At(jobs))
        : Math.Log(cost.Scale) + ((jobs - cost.Reference) * Math.Log(cost.Base!.Value));

    private sealed class Reader : IModelKind
    {
        public string Kind => "queue";

        public ModelFile Read(TomlSection table)
        {
            double arrivalRate = table.Number("arrival_rate", Bounds.Rate);
            double serviceRate = table.Number("service_rate", Bounds.Rate);
            int servers = table.Integer("servers", 1, Limits.Capacity, fallback: 1);
            if (table.Has("capacity") && table.Has("waiting_room"))
            {
                throw table.Error("waiting_room", "Both 'capacity' and 'waiting_room' are given. Keep one.");
            }

            int capacity = servers + table.OptionalInteger("waiting_room", 0, Limits.Capacity - servers)
                ?? table.Integer("capacity", 0, Limits.Capacity);
            return new QueueFile(
                new MarkovQueue(arrivalRate, serviceRate, capacity, servers, ReadCost(table, "rejection_cost")));
        }

        private static RejectionCost ReadCost(TomlSection table, string key) =>
            table.IsTable(key) && table.Section(key) is { } cost
                ? RejectionCost.Exponential(
                    cost.Number("scale", Bounds.Cost),
                    cost.Number("base", Bounds.Positive),
                    cost.Number("reference", Bounds.Any))
                : RejectionCost.Constant(table.Number(key, Bounds.Cost, fallback: 1));
    }
}

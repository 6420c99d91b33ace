using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A file of kind "loss-network".</summary>
internal sealed class NetworkFile(LossNetwork network) : ModelFile, IEstimable
{
    /// <summary>The steps of the product form that take only a moment.</summary>
    public const double CheapWork = 2e7;

    public LossNetwork Network => network;

    /// <summary>What each class earns when a job is accepted.</summary>
    public required double?[] Rewards { get; init; }

    /// <summary>Any reward makes the file a call-admission problem.</summary>
    public bool HasRewards => Array.Exists(Rewards, reward => reward is not null);

    /// <summary>In call admission, where each class's soft threshold on the busy units starts.</summary>
    public required double?[] Theta { get; init; }

    /// <summary>In call admission, the slope of the soft thresholds.</summary>
    public double? Steepness { get; init; }

    /// <summary>The classes, as the analytic core takes them.</summary>
    public Traffic[] Traffic => TrafficUnder(network.Thresholds);

    public override string Title =>
        $"Loss network of {network.Capacity} units and "
        + (network.Classes.Count == 1 ? "1 class" : $"{network.Classes.Count} classes");

    public override string[] Commands => ["estimate", "exact", "learn"];

    public Traffic[] TrafficUnder(IEnumerable<int> thresholds) => [.. network.Classes.Zip(
        thresholds,
        (job, threshold) => new Traffic(job.ArrivalRate, job.ServiceRate, job.Size, threshold, job.RejectionCost))];

    public Estimand Ask(Invocation call)
    {
        if (FirstGoal.IsAsked(call, FirstGoal.Loss))
        {
            int states = Generator.networkStates(network.Capacity, Traffic).Take(FirstGoal.MostStates + 1).Count();
            return FirstGoal.Ask(
                call, "loss", () => Goal.FirstReward(network.Blocking()), states, () => FirstLoss.ofNetwork(network.Capacity, Traffic));
        }

        bool isCost = Measure.IsCost(call);
        Traffic[] traffic = Traffic;
        double work = ProductForm.work(network.Capacity, traffic);
        Figure Exact() => work <= ProductForm.MostWork
            ? Figure.FromLn(
                isCost
                    ? ProductForm.costLn(network.Capacity, traffic)
                    : ProductForm.blockingLn(network.Capacity, traffic))
            : throw new InputException(
                $"The exact answer would take {Plain.Number(work, 2)} steps, "
                + $"and the limit is {Plain.Number(ProductForm.MostWork)}. "
                + "Use 'fvrl estimate', or leave out the thresholds that do not matter.");
        return new Estimand(isCost ? "cost" : "blocking", isCost ? network.Cost : network.Blocking, Exact)
        {
            CheapExact = () => work <= CheapWork ? Exact() : null,
        };
    }

    private sealed class Reader : IModelKind
    {
        public string Kind => "loss-network";

        public ModelFile Read(TomlSection table)
        {
            int capacity = table.Integer("capacity", 1, Limits.Capacity);
            IReadOnlyList<TomlSection> classes = table.Sections("class", most: Limits.Classes);
            return new NetworkFile(new LossNetwork(capacity, classes.Select(job => ReadClass(job, capacity))))
            {
                Rewards = [.. classes.Select(job => job.OptionalNumber("reward", Bounds.Cost))],
                Theta = [.. classes.Select(job => job.OptionalNumber("theta", Bounds.Any))],
                Steepness = table.OptionalNumber("steepness", Bounds.Positive),
            };
        }

        private static JobClass ReadClass(TomlSection table, int capacity)
        {
            string? name = table.OptionalText("name");
            var job = new JobClass(table.Number("arrival_rate", Bounds.Rate), table.Number("service_rate", Bounds.Rate))
            {
                Name = name,
                Size = table.Integer("size", 1, Limits.Capacity, fallback: 1),
                Threshold = table.OptionalInteger("threshold", 0, Limits.Capacity),
                RejectionCost = table.Number("rejection_cost", Bounds.Cost, fallback: 1),
            };
            return job.Size <= capacity ? job : throw table.Error(
                "size",
                $"A job of size {job.Size} can never fit in a capacity of {capacity}. "
                + "Lower the one or raise the other.");
        }
    }
}

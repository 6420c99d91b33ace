using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A loss network that is one pool of units, without reserves.</summary>
internal sealed class NetworkFile(LossNetwork network) : LossFile(network)
{
    /// <summary>The steps of the product form that take only a moment.</summary>
    public const double CheapWork = 2e7;

    /// <summary>What each class earns when a job is accepted.</summary>
    public required double?[] Rewards { get; init; }

    /// <summary>Any reward makes the file a call-admission problem.</summary>
    public bool HasRewards => Array.Exists(Rewards, reward => reward is not null);

    /// <summary>In call admission, where each class's soft threshold on the busy units starts.</summary>
    public required double?[] Theta { get; init; }

    /// <summary>In call admission, the slope of the soft thresholds.</summary>
    public double? Steepness { get; init; }

    /// <summary>The classes, as the analytic core takes them.</summary>
    public Traffic[] Traffic => TrafficUnder(Network.Thresholds);

    public override string Title => $"Loss network of {Network.Capacity} units and {Classes}";

    public override Solution Solve(IReadOnlyList<int> thresholds, bool isCost, int? jobClass)
    {
        (int capacity, Traffic[] traffic) = (Network.Capacity, TrafficUnder(thresholds));
        double work = ProductForm.work(capacity, traffic);
        double Ln() => jobClass is not null ? Weigh(ProductForm.classBlockingLn(capacity, traffic), isCost, jobClass)
            : isCost ? ProductForm.costLn(capacity, traffic)
            : ProductForm.blockingLn(capacity, traffic);
        return work <= ProductForm.MostWork
            ? new Solution(Ln, work <= CheapWork)
            : TooLarge(work, ProductForm.MostWork, ", or leave out the thresholds that do not matter");
    }

    protected override Estimand AskFirstLoss(Invocation call, Func<Goal> goal)
    {
        int states = Generator.networkStates(Network.Capacity, Traffic).Take(FirstGoal.MostStates + 1).Count();
        return FirstGoal.Ask(call, "loss", goal, states, () => FirstLoss.ofNetwork(Network.Capacity, Traffic));
    }
}

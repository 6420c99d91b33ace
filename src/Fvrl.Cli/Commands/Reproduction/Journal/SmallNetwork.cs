using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

/// <summary>The loss network of the journal's section 4.2.</summary>
internal static class SmallNetwork
{
    public const int Capacity = 6;

    public const string Description =
        "Six servers; two classes arrive at rates 1 and 5, with loads 0.3 and 0.1 and rejection costs 2e3 and 2e5.";

    public static JobClass[] Classes =>
        [new(1, 10.0 / 3) { Threshold = 4, RejectionCost = 2e3 }, new(5, 50) { Threshold = 6, RejectionCost = 2e5 }];

    public static LossNetwork Network => new(Capacity, Classes);

    public static Traffic[] Traffic =>
        [
            .. Classes.Select(
                job =>
                    new Traffic(job.ArrivalRate, job.ServiceRate, job.Size, job.Threshold!.Value, job.RejectionCost)),
        ];

    /// <summary>Each class's share of the arrivals.</summary>
    public static double[] Shares =>
        [.. Classes.Select(job => job.ArrivalRate / Classes.Sum(other => other.ArrivalRate))];
}

using Fvrl.Analytic;
using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>A loss network with several links, or with reserves.</summary>
internal sealed class LinksFile(LossNetwork network) : LossFile(network)
{
    // The steps that take only a moment.
    private const double CheapWork = 1e6;

    public override string Title => Network.Links.Count == 1
        ? $"Loss network of {Network.Capacity} units and {Classes}, with reserves"
        : $"Loss network of {Network.Links.Count} links and {Classes}";

    public override Solution Solve(IReadOnlyList<int> thresholds, bool isCost, int? jobClass)
    {
        int[] capacities = [.. Network.Links.Select(link => link.Capacity)];
        string[] names = [.. Network.Links.Select(link => link.Name)];
        RoutedTraffic[] classes = [.. Network.Classes.Zip(TrafficUnder(thresholds), (job, traffic) =>
            new RoutedTraffic(
                traffic, [.. (job.Route ?? names).Select(name => Array.IndexOf(names, name))], job.Reserve))];
        double work = Links.work(capacities, classes);
        return work <= Links.MostWork
            ? new Solution(() => Weigh(Links.classBlockingLn(capacities, classes), isCost, jobClass), work <= CheapWork)
            : TooLarge(work, Links.MostWork, "");
    }
}

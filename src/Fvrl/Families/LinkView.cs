using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// One way for a loss network to lose jobs, seen as a pool of its own: a link, up to the units at which it refuses the
/// classes with some reserve. The level has terms for each such way.
/// </summary>
/// <param name="Pool">The link, with the classes that use it.</param>
/// <param name="Classes">Their numbers in the whole network.</param>
/// <param name="Costs">What it costs to lose each of them this way.</param>
internal sealed record LinkView(LossNetwork Pool, int[] Classes, double[] Costs)
{
    public static IEnumerable<LinkView> Of(LossNetwork network, double[] costs)
    {
        if (network.IsPool)
        {
            return [new LinkView(network, [.. Enumerable.Range(0, costs.Length)], costs)];
        }

        LinkView View(int link, int reserve)
        {
            int capacity = network.Links[link].Capacity - reserve;
            int[] users = [.. Enumerable.Range(0, costs.Length)
                .Where(c => network.Routes[c].Contains(link) && network.Classes[c].Size <= capacity)];
            IEnumerable<JobClass> classes = users.Select(
                c => network.Classes[c] with { Route = null, Reserve = 0, Threshold = network.Thresholds[c] });
            return new LinkView(
                new LossNetwork(capacity, classes),
                users,
                [.. users.Select(c => network.Classes[c].Reserve == reserve ? costs[c] : 0)]);
        }

        return Enumerable.Range(0, costs.Length).Where(c => costs[c] > 0 && network.MostJobs(c) > 0)
            .SelectMany(c => network.Routes[c].Select(link => (Link: link, network.Classes[c].Reserve)))
            .Distinct()
            .Select(way => View(way.Link, way.Reserve));
    }

    /// <summary>A term of the pool's level, as one of a network with so many classes.</summary>
    public CapacityTerm Widen(CapacityTerm term, int classes) => term with
    {
        Weights = [.. Enumerable.Range(0, classes)
            .Select(c => Array.IndexOf(Classes, c) is >= 0 and var own ? term.Weights[own] : 0)],
    };
}

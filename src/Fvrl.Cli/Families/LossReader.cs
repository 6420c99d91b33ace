using Fvrl.Models;

namespace Fvrl.Cli.Families;

/// <summary>Reads kind "loss-network".</summary>
internal sealed class LossReader : IModelKind
{
    public string Kind => "loss-network";

    public ModelFile Read(TomlSection table, ModelFolder folder)
    {
        Link[] links = ReadLinks(table);
        IReadOnlyList<TomlSection> classes = table.Sections("class", most: Limits.Classes);
        var network = new LossNetwork(links, classes.Select(job => ReadClass(job, links, table.Has("link"))));
        var pool = new NetworkFile(network)
        {
            Rewards = [.. classes.Select(job => job.OptionalNumber("reward", Bounds.Cost))],
            Theta = [.. classes.Select(job => job.OptionalNumber("theta", Bounds.Any))],
            Steepness = table.OptionalNumber("steepness", Bounds.Positive),
        };
        return links.Length == 1 && network.Classes.All(job => job.Reserve == 0) ? pool
            : !pool.HasRewards ? new LinksFile(network)
            : throw classes.First(job => job.Has("reward")).Error(
                "reward", "Rewards need one link without reserves. Give each class a rejection_cost in their place.");
    }

    private static Link[] ReadLinks(TomlSection table)
    {
        if (!table.Has("link"))
        {
            return [new Link("link", table.Integer("capacity", 1, Limits.Capacity))];
        }

        IReadOnlyList<TomlSection> links = table.Has("capacity")
            ? throw table.Error("capacity", "Both 'capacity' and [[link]] are given. Give each link its own capacity.")
            : table.Sections("link", most: Limits.Links);
        return [.. Names.Read(links, "link").Zip(
            links, (name, link) => new Link(name, link.Integer("capacity", 1, Limits.Capacity)))];
    }

    private static JobClass ReadClass(TomlSection table, Link[] links, bool hasLinks)
    {
        string? name = table.OptionalText("name");
        var job = new JobClass(table.Number("arrival_rate", Bounds.Rate), table.Number("service_rate", Bounds.Rate))
        {
            Name = name,
            Size = table.Integer("size", 1, Limits.Capacity, fallback: 1),
            Threshold = table.OptionalInteger("threshold", 0, Limits.Capacity),
            RejectionCost = table.Number("rejection_cost", Bounds.Cost, fallback: 1),
            Reserve = table.OptionalInteger("reserve", 0, Limits.Capacity) ?? 0,
        };
        Link[] route = ReadRoute(table, links, hasLinks);
        int capacity = route.Min(link => link.Capacity);
        return job.Size <= capacity ? job with { Route = [.. route.Select(link => link.Name)] } : throw table.Error(
            "size",
            $"A job of size {job.Size} can never fit in a capacity of {capacity}. Lower the one or raise the other.");
    }

    private static Link[] ReadRoute(TomlSection table, Link[] links, bool hasLinks)
    {
        if (table.Texts("route") is not { } names)
        {
            return links.Length == 1
                ? links
                : throw table.Missing("route", $" Add it, as in route = [\"{links[0].Name}\"].");
        }

        InputException Error(string message) => table.Error("route", message);
        Link[] route = hasLinks
            ? [.. names.Select(name => links[Names.Find([.. links.Select(link => link.Name)], name, "link", Error)])]
            : throw Error("A route needs links. Write a [[link]] with a name and a capacity for each.");
        return route.Length > 0 && route.Distinct().Count() == route.Length
            ? route
            : throw Error("A route must name one or more links, each once.");
    }
}

using Fvrl.Models;

namespace Fvrl.Cli.Families.Queueing;

/// <summary>
/// Reads kind "queue". The M/M/c/K queue has a file of its own, for its vector kernel and its learners.
/// </summary>
internal sealed class QueueReader : IModelKind
{
    public string Kind => "queue";

    public ModelFile Read(TomlSection table, ModelFolder folder)
    {
        var input = StationInput.Read(table, folder, isInNetwork: false);
        return input is
        {
            Arrivals.Law.IsExponential: true, Service.Law.IsExponential: true, Patience: null,
            Station: { Capacity: { } capacity, Sources: null } station,
        }
            ? new QueueFile(
                new MarkovQueue(
                    input.Arrivals.Rate, input.Service.Rate, capacity, station.Servers, station.RejectionCost),
                () => new StationsFile([input], isNetwork: false),
                input.Warnings)
            : new StationsFile([input], isNetwork: false);
    }
}

/// <summary>Reads kind "queue-network".</summary>
internal sealed class QueueNetworkReader : IModelKind
{
    public string Kind => "queue-network";

    public ModelFile Read(TomlSection table, ModelFolder folder)
    {
        IReadOnlyList<TomlSection> tables = table.Sections("station", most: Limits.Stations);
        string[] names = Names.Read(tables, "station");
        StationInput Read(TomlSection own, string name)
        {
            var input = StationInput.Read(own, folder, isInNetwork: true);
            return input with { Station = input.Station with { Name = name, Next = ReadNext(own, names) } };
        }

        return new StationsFile([.. tables.Zip(names, Read)], isNetwork: true);
    }

    private static Dictionary<string, double> ReadNext(TomlSection station, string[] names)
    {
        if (station.Has("next") && !station.IsTable("next"))
        {
            throw station.Error(
                "next", "'next' gives the chance of each station, as in next = { disk = 0.3, cache = 0.5 }.");
        }

        TomlSection? next = station.Section("next");
        Dictionary<string, double> chances = [];
        foreach (string key in next?.Keys ?? [])
        {
            string name = names[Names.Find(names, key, "station", message => next!.Error(key, message))];
            chances[name] = next!.Number(name, Bounds.Probability);
        }

        return chances;
    }
}

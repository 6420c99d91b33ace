using Fvrl.Models;

namespace Fvrl.Cli.Families.Queueing;

/// <summary>The keys of a queue, or of one station of a network.</summary>
internal sealed record StationInput(Station Station, LawInput? Arrivals, LawInput Service, LawInput? Patience)
{
    private static readonly string[] Endless =
        ["inf", "+inf", "infinity", "infinite", "endless", "unlimited", "\u221E"];

    /// <summary>Its name in Kendall's notation, such as M/G/14+M.</summary>
    public string Kendall => $"{Arrivals?.Letter}/{Service.Letter}/{Station.Servers}"
        + (Station.Capacity is { } capacity ? $"/{capacity}" : "") + (Patience is null ? "" : $"+{Patience.Letter}");

    public IEnumerable<string> Warnings => new[] { Arrivals?.Warning, Service.Warning, Patience?.Warning, Unused }
        .OfType<string>().Where(warning => warning.Length > 0);

    private string? Unused => Station is { Servers: > 1 and var servers, Capacity: { } capacity } && servers > capacity
        ? $"The capacity of {capacity:N0} counts the jobs in service too, so it leaves {servers - capacity:N0} of the "
            + $"{servers:N0} servers unused. To use them all, raise it to {servers:N0} or more."
        : null;

    /// <summary>
    /// Reads a table. A station of a network needs no arrivals, and has endless room unless it says otherwise.
    /// </summary>
    public static StationInput Read(TomlSection table, ModelFolder folder, bool isInNetwork)
    {
        LawInput Needed(LawInput? law, string key, string rateKey) => law ?? throw table.Missing(
            rateKey, $" Add it, or a law, as in {key} = {{ law = \"lognormal\", mean = 3, cv = 1.5 }}.");
        LawInput? arrivals = LawInput.Read(table, "arrivals", "arrival_rate", folder);
        arrivals = isInNetwork ? arrivals : Needed(arrivals, "arrivals", "arrival_rate");
        LawInput service = Needed(LawInput.Read(table, "service", "service_rate", folder), "service", "service_rate");
        int servers = table.Integer("servers", 1, Limits.Capacity, fallback: 1);
        int? capacity = ReadCapacity(table, servers, isInNetwork);
        LawInput? patience = LawInput.Read(table, "patience", null, folder);
        var station = new Station(service.Law)
        {
            Arrivals = arrivals?.Law,
            Servers = servers,
            Capacity = capacity,
            Patience = patience?.Law,
            Sources = table.OptionalInteger("sources", 1, Limits.Capacity),
            RejectionCost = ReadCost(table, "rejection_cost"),
        };
        return new StationInput(station, arrivals, service, patience);
    }

    private static int? ReadCapacity(TomlSection table, int servers, bool isOptional)
    {
        bool hasCapacity = table.Has("capacity"), hasRoom = table.Has("waiting_room");
        if (hasCapacity && hasRoom)
        {
            throw table.Error("waiting_room", "Both 'capacity' and 'waiting_room' are given. Keep one.");
        }

        if (!hasCapacity && !hasRoom)
        {
            return isOptional ? null : throw table.Missing(
                "capacity", " Add it, or 'waiting_room' for the places beside the servers, which may be inf.");
        }

        string key = hasRoom ? "waiting_room" : "capacity";
        int taken = hasRoom ? servers : 0;
        if (!table.IsTable(key) && Endless.Contains(table.Text(key).Trim(), StringComparer.OrdinalIgnoreCase))
        {
            table.Resolved[key] = "inf";
            return null;
        }

        return taken + table.Integer(key, 0, Limits.Capacity - taken);
    }

    private static RejectionCost ReadCost(TomlSection table, string key) =>
        table.IsTable(key) && table.Section(key) is { } cost
            ? RejectionCost.Exponential(
                cost.Number("scale", Bounds.Cost),
                cost.Number("base", Bounds.Positive),
                cost.Number("reference", Bounds.Any))
            : RejectionCost.Constant(table.Number(key, Bounds.Cost, fallback: 1));
}

namespace Fvrl.Families.Queueing;

internal enum Quantity
{
    /// <summary>Jobs that find a station full, for each arrival.</summary>
    Blocking,

    /// <summary>Their cost, for each arrival.</summary>
    Cost,

    /// <summary>Jobs that find a station full, in true time, each counted on the step that loses it.</summary>
    Losses,

    /// <summary>Jobs that give up waiting, for each arrival.</summary>
    Abandonment,

    /// <summary>The time before service, for each job served.</summary>
    Wait,

    /// <summary>The time until leaving, for each job served.</summary>
    Response,
}

/// <summary>What a network of queues earns, and what it counts as time.</summary>
/// <param name="Quantity">What is counted.</param>
/// <param name="Station">Where, or null for the whole network.</param>
/// <param name="LongerThan">
/// For a wait or a response: a job earns 1 if it takes longer. If null, it earns its time.
/// </param>
internal sealed record Gauge(Quantity Quantity, int? Station, double? LongerThan = null)
{
    public bool IsTimed => Quantity is Quantity.Wait or Quantity.Response;

    /// <summary>Whether a job's time is summed over all the stations that it visits.</summary>
    public bool IsEndToEnd => IsTimed && Station is null;

    public bool Covers(int station) => Station is null || Station == station;
}

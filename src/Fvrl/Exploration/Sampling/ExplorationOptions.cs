namespace Fvrl.Exploration;

/// <summary>How a chance of passage is simulated. Both ways estimate the same number.</summary>
public enum PassageMethod
{
    /// <summary>Under an exponentially tilted law that makes passing common, with weights that undo the tilt.</summary>
    Tilted,

    /// <summary>Under the process's own law. Its work grows as one over the chance, so it serves as a check.</summary>
    Plain,
}

/// <summary>Options of <see cref="Explorer.Passage"/>.</summary>
public sealed record PassageOptions
{
    /// <summary>N, the independent copies that share the budget equally. From 1 to 1e15.</summary>
    public long Copies { get; init; } = 1;

    /// <summary>Null for copies that start at 0 and are never restarted.</summary>
    public Restart? Restart { get; init; }

    /// <summary>How to simulate.</summary>
    public PassageMethod Method { get; init; }
}

/// <summary>Options of <see cref="Explorer.Sweep"/>.</summary>
public sealed record SweepOptions
{
    /// <summary>
    /// Up to 1,000 numbers of copies to try; 1 and the theory's best are always added. By default, about 40 of them, up
    /// to three times the theory's best.
    /// </summary>
    public IReadOnlyList<long>? Copies { get; init; }

    /// <summary>How to simulate.</summary>
    public PassageMethod Method { get; init; }
}

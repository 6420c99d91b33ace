namespace Fvrl.Goals.Paths;

/// <summary>How the last path in a slot ended.</summary>
internal enum Ending : byte
{
    /// <summary>It has not.</summary>
    None,
    Goal,
    Other,

    /// <summary>It must arrive and cannot, so it never ends.</summary>
    Never,
}

/// <summary>What a question adds to a state. After an ending the dynamics are back at their start.</summary>
internal struct PathState
{
    public double Time;

    /// <summary>The likelihood ratio of the holding times that were forced to end in time. At most 1.</summary>
    public double Weight;

    public int Steps;

    /// <summary>After an ending, the start's own level.</summary>
    public float Level;

    public Ending Ending;

    /// <summary>Whether the next step is the first of an attempt.</summary>
    public readonly bool IsFresh => Ending is Ending.Goal or Ending.Other;
}

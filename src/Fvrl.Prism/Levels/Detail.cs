namespace Fvrl.Prism.Levels;

/// <summary>
/// How much of a model a derived level takes in. It is the same for all its parts, so like parts are alike.
/// </summary>
internal enum Detail
{
    /// <summary>Every step costs 1.</summary>
    Plain,

    /// <summary>Steps are weighed by their rates, one variable or quantity at a time.</summary>
    Direct,

    /// <summary>Other variables count too: as causes, stocks upstream, and regimes.</summary>
    Full,
}

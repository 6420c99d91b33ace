using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>One thing that must come about for a condition to hold.</summary>
internal abstract record Need;

/// <summary>A quantity must rise to a threshold. One that must fall is negated.</summary>
internal sealed record Reach(Term Quantity, double Threshold) : Need;

/// <summary>A variable that names modes, rather than counts, must take one of the values whose bits are set.</summary>
internal sealed record Enter(Variable Variable, int Values) : Need;

/// <summary>Enough of some conditions must hold: their worths must add up to a threshold.</summary>
internal sealed record Quorum((Term Condition, int Worth)[] Members, int Threshold) : Need;

/// <summary>All the needs of one of some ways must be met.</summary>
internal sealed record Either(Need[][] Ways) : Need;

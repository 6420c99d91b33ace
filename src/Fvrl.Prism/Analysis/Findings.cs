using Fvrl.Models;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Analysis;

/// <summary>All that the survey of a model decides, as plain data that a plan can keep.</summary>
/// <param name="IsComplement">Whether the condition is usually true, so that its complement is simulated.</param>
/// <param name="Level">The derived level; null if one was given.</param>
/// <param name="Slope">Roughly −log of the chance that the level rises by one unit.</param>
/// <param name="BroadLevels">Levels that rise with whatever is rare, to check the other.</param>
/// <param name="Staging">The rare moves that are taken in stages.</param>
/// <param name="Relevant">The numbers of the variables that can affect the reward.</param>
/// <param name="Objections">What speaks against a run.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record Findings(
    bool IsComplement,
    SavedTerm[]? Level,
    double Slope,
    SavedTerm[][] BroadLevels,
    Staging Staging,
    int[] Relevant,
    Objection[] Objections,
    string[] Warnings)
{
    /// <summary>What speaks against a run that does not climb the level.</summary>
    public Objection[]? PlainObjections { get; init; }

    /// <summary>Whether the long-run reward that is simulated is proved to be 0.</summary>
    public bool EarnsNothing { get; init; }

    /// <summary>The chain's period, if it is small and has no rare move.</summary>
    public Rhythm? Rhythm { get; init; }
}

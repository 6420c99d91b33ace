using Fvrl.Levels;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// The default estimator: Fleming-Viot particle systems on nested absorption sets. It finds its own warm-up, level,
/// rungs and particle counts, and its work grows only as the square of log(1/p).
/// </summary>
public static class Ladder
{
    /// <summary>Estimates a model's long-run reward rate.</summary>
    /// <exception cref="ModelException">The model broke its contract while it ran.</exception>
    public static Estimate Estimate(Model model, RunSettings? settings = null) => EstimateNear(model, null, settings);

    /// <summary>The same, with a pilot that starts from what another run found, and checks it.</summary>
    /// <param name="model">The model.</param>
    /// <param name="neighbour">The ladder's estimate of the same system with other constants, or null.</param>
    /// <param name="settings">The run's settings.</param>
    /// <exception cref="ModelException">The model broke its contract while it ran.</exception>
    public static Estimate EstimateNear(Model model, Estimate? neighbour, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        var start = NeighbourStart.From(neighbour, ratesAreKnown: model.Survey is not null);
        return CompoundQuestion.Run(
            model, surveyed => new LevelledExperiment(surveyed) { Start = start }, settings ?? new RunSettings());
    }
}

using Fvrl.Models;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;

namespace Fvrl.Prism.Levels;

/// <summary>A model that is ready for an estimator, and what it was made from.</summary>
/// <param name="Model">The model.</param>
/// <param name="Level">Its level.</param>
/// <param name="Staging">The moves that it takes in stages.</param>
/// <param name="Objections">What speaks against a run with that level.</param>
/// <param name="IsBroad">Whether the level rises with whatever is rare, and not only toward the event.</param>
internal sealed record LevelledModel(
    Model Model, TermLevel Level, Staging Staging, Objection[] Objections, bool IsBroad);

namespace Fvrl.Models;

/// <summary>
/// An importance function: a number for each state, higher where the rare reward is likelier to come soon. It only
/// shares out the work, so any level gives the same mean. Immutable, and safe to share between threads.
/// </summary>
internal abstract class Level
{
    /// <summary>No level: a population then leaves its <see cref="Population.Levels"/> to its owner.</summary>
    public static Level None { get; } = new NoLevel();

    /// <summary>The level as a user would read it, or null if there is nothing to show.</summary>
    public virtual string? Text => null;

    /// <summary>Roughly −log of the chance of rising by one unit, or 0 if that is not known.</summary>
    public virtual double Slope => 1;

    /// <summary>
    /// Whether it follows every way to its own model's long-run reward, so that it needs no cross-check.
    /// </summary>
    public bool IsComplete { get; init; }

    /// <summary>Makes one thread's evaluator, or null if there is nothing to evaluate.</summary>
    public abstract LevelEvaluator? CreateEvaluator();

    private sealed class NoLevel : Level
    {
        public override LevelEvaluator? CreateEvaluator() => null;
    }
}

namespace Fvrl.Models;

/// <summary>
/// A system that can be simulated, with a reward whose long-run rate is wanted: the total reward divided by the total
/// time. Immutable, and safe to share between threads.
/// </summary>
public sealed class Model
{
    /// <summary>Joins the three parts. Any question and any level go with any dynamics.</summary>
    internal Model(Dynamics dynamics, Question question, Level level) =>
        (Dynamics, Question, Level, Process) = (dynamics, question, level, question.Pose(dynamics));

    internal Dynamics Dynamics { get; }

    internal Question Question { get; }

    internal Level Level { get; }

    /// <summary>The dynamics as the question poses them: what an estimator simulates.</summary>
    internal Dynamics Process { get; }

    /// <summary>A look at the model that a pilot must take first, and that gives the model to run.</summary>
    internal ModelSurvey? Survey { get; init; }

    /// <summary>What the user should know, whatever the estimate.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Lifts a simulator of one state to a model that every estimator takes.</summary>
    public static Model From<TState>(ISimulator<TState> simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        return new Model(
            new SimulatorDynamics<TState>(simulator), Question.LongRun, new SimulatorLevel<TState>(simulator));
    }

    internal Model With(Level level) => new(Dynamics, Question, level) { Warnings = Warnings };

    /// <summary>Makes an empty population, for one thread.</summary>
    internal Population CreatePopulation() => Process.CreatePopulation(Level);

    /// <summary>An objection that no run could lift.</summary>
    internal string? StandingObjection() => Process.Objection(long.MaxValue, double.PositiveInfinity);
}

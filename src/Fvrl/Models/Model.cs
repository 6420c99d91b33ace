using System.Reflection;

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
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// Levels that rise with whatever is rare, and not only toward the reward. They check the model's own.
    /// </summary>
    internal IReadOnlyList<Level> BroadLevels { get; init; } = [];

    internal LevelChoice Choice { get; init; }

    /// <summary>
    /// Lifts a simulator of one state to a model that every estimator takes. The numbers that describe a state are
    /// found in it: its numeric, boolean and enum fields, the items of its arrays and lists, and its collections'
    /// counts.
    /// </summary>
    public static Model From<TState>(ISimulator<TState> simulator) => Lift(simulator, null);

    /// <summary>The same, with the numbers that a level is to be learned from.</summary>
    /// <param name="simulator">The simulator.</param>
    /// <param name="numbers">By name. Together they should tell all that the future depends on.</param>
    public static Model From<TState>(
        ISimulator<TState> simulator, IReadOnlyDictionary<string, Func<TState, double>> numbers)
    {
        ArgumentNullException.ThrowIfNull(numbers);
        return Lift(simulator, StateNumbers.Given(numbers));
    }

    /// <summary>Lifts a simulator of many states at once to a model that every estimator takes.</summary>
    /// <exception cref="ModelException">Its start is not valid.</exception>
    public static Model From(IBatchSimulator simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        var dynamics = new BatchDynamics(simulator);
        return new Model(dynamics, Question.LongRun, simulator.HasLevel ? new BatchLevel(dynamics) : Level.None);
    }

    /// <summary>The same model, for which the ladder chooses its level in the given way.</summary>
    public Model WithLevel(LevelChoice choice) => Enum.IsDefined(choice)
        ? Copy(Level, choice, Survey)
        : throw new ArgumentOutOfRangeException(nameof(choice));

    internal Model With(Level level) => Copy(level, Choice, survey: null);

    /// <summary>Makes an empty population, for one thread.</summary>
    internal Population CreatePopulation() => Process.CreatePopulation(Level);

    /// <summary>An objection that no run could lift.</summary>
    internal string? StandingObjection() => Process.Objection(long.MaxValue, double.PositiveInfinity);

    private static Model Lift<TState>(ISimulator<TState> simulator, StateNumbers<TState>? numbers)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        InterfaceMapping methods = simulator.GetType().GetInterfaceMap(typeof(ISimulator<TState>));
        int level = Array.FindIndex(methods.InterfaceMethods, method => method.Name == nameof(simulator.Level));
        return new Model(
            new SimulatorDynamics<TState>(simulator, numbers),
            Question.LongRun,
            methods.TargetMethods[level].DeclaringType == typeof(ISimulator<TState>)
                ? Level.None
                : new SimulatorLevel<TState>(simulator));
    }

    private Model Copy(Level level, LevelChoice choice, ModelSurvey? survey) => new(Dynamics, Question, level)
    {
        Survey = survey,
        Warnings = Warnings,
        BroadLevels = BroadLevels,
        Choice = choice,
    };
}

using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// A Fleming-Viot particle system. Its empirical law at time t estimates the law of the process given that it has not
/// yet been absorbed, and so, for large t, the quasi-stationary law. Not thread-safe.
/// </summary>
/// <remarks>
/// Time is the model's own: a DTMC's steps, or a simulator's durations as it gives them, unless
/// <see cref="ISimulator{TState}.DurationsAreMeans"/>. If all the particles are killed at one instant, the survival is
/// 0 from then on, and the laws and lists of states are empty.
/// </remarks>
public sealed class FlemingViotSystem
{
    private readonly TimedParticles particles;
    private readonly double timeUnit;

    /// <summary>
    /// Starts each particle where an independent run from the model's initial state is first outside the absorption
    /// set: for a queue absorbed below J, with J jobs.
    /// </summary>
    /// <param name="model">The driving process.</param>
    /// <param name="absorption">Where particles are killed.</param>
    /// <param name="count">N, at least 2.</param>
    /// <param name="random">The system's own stream.</param>
    /// <exception cref="ModelException">
    /// The set does not fit the model, a run of 1e8 steps never left it, or the model broke its contract.
    /// </exception>
    public FlemingViotSystem(Model model, AbsorptionSet absorption, int count, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(absorption);
        ArgumentNullException.ThrowIfNull(random);
        var surveyed = new SurveyedModel(model);
        surveyed.Survey(new EventMeter(new RunClock(new RunSettings { MaxTime = null }), long.MaxValue));
        model = new Model(surveyed.Current.Dynamics.Unstaged(), surveyed.Current.Question, surveyed.Current.Level);
        Population states = model.CreatePopulation();
        FlemingViotOptions.CheckParticles(count, states);
        absorption.CheckFits(states);
        (Count, timeUnit) = (count, model.Process.TimeUnit);
        particles = new TimedParticles(model, absorption, count, random);
        particles.Start();
    }

    /// <summary>N.</summary>
    public int Count { get; }

    /// <summary>The time since the start, in the unit of the model's rates.</summary>
    public double Time { get; private set; }

    /// <summary>The transitions simulated.</summary>
    public long Events => particles.Events;

    /// <summary>How many times a particle has been killed.</summary>
    public long Killings => particles.Killings;

    /// <summary>
    /// The estimate of the chance that the process has not yet been absorbed: the product of 1 − k/N over the instants
    /// at which k particles were killed.
    /// </summary>
    public double Survival => Math.Exp(LogSurvival);

    /// <summary>
    /// The natural logarithm of <see cref="Survival"/>, which does not underflow. Divided by −t, it tends to the decay
    /// rate.
    /// </summary>
    public double LogSurvival => particles.LogSurvival;

    /// <summary>
    /// The paper's estimate of the same chance: the share of particles never killed. It is 0 beyond about 1/N.
    /// </summary>
    public double ShareNeverKilled => (double)particles.NeverKilled / Count;

    /// <summary>Runs the system on to a time that is not in its past.</summary>
    public void AdvanceTo(double time, CancellationToken cancellation = default)
    {
        if (!(time >= Time && double.IsFinite(time)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(time), time, "The time must be finite, and not in the system's past.");
        }

        while (particles.Advance(time / timeUnit))
        {
            Time = Math.Min(time, particles.Time * timeUnit);
            cancellation.ThrowIfCancellationRequested();
        }

        Time = time;
    }

    /// <summary>The share of the particles at each level that has any, in rising order of level.</summary>
    public IReadOnlyDictionary<double, double> LevelLaw() => new SortedDictionary<double, double>(
        particles.States.Levels[..particles.Alive].ToArray().CountBy(level => (double)level)
            .ToDictionary(level => level.Key, level => (double)level.Value / Count));

    /// <summary>Each particle's coordinates: a queue's jobs, each class's jobs, or a PRISM model's variables.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Coordinates() => [.. Enumerable.Range(0, particles.Alive).Select(i =>
        Enumerable.Range(0, particles.States.Dimensions)
            .Select(dimension => particles.States.Coordinate(i, dimension))
            .ToArray())];

    /// <summary>Copies of the particles' states, for a model lifted from a simulator with this type of state.</summary>
    /// <exception cref="InvalidOperationException">The model is not such a one.</exception>
    public IReadOnlyList<TState> States<TState>() => particles.States is SimulatorPopulation<TState> states
        ? [.. Enumerable.Range(0, particles.Alive).Select(states.CopyOf)]
        : throw new InvalidOperationException($"The model was not lifted from a simulator of {typeof(TState).Name}.");
}

using Fvrl.Models;

namespace Fvrl.Exploration.Sampling;

/// <summary>One chance to estimate: that one of so many copies, which share the budget, passes the barrier.</summary>
internal sealed record Target(BarrierProcess Process, double Barrier, double Budget, PassageOptions Options)
{
    // Keeps binary exponents, and their cubes in a tally, well inside an int.
    private const double LeastLn = -1e8;

    public double Time => Budget / Options.Copies;

    /// <summary>
    /// Why the chance is exactly 0, or null if it is not. A restart may fall as near the barrier as need be.
    /// </summary>
    public string? Obstacle =>
        Options.Restart is null || (Process.IsDiscrete && Time < 1) ? Process.Obstacle(Barrier, Time) : null;

    /// <summary>The logarithm of a bound on one copy's chance.</summary>
    public double BoundLn => Options.Restart is null ? CheckSize(Process.BoundLn(Barrier, Time)) : 0;

    public static double CheckSize(double chanceLn) => chanceLn >= LeastLn
        ? chanceLn
        : throw new ModelException(
            "The chance is below exp(-1e8), the least that is estimated. Bring the barrier nearer, or allow "
            + "more time.");

    public PassageSampler CreateSampler(bool isPlain) => Options.Restart switch
    {
        null => new NoRestartSampler(isPlain ? Process.Plain : Process.Tilted(Barrier, Time), Barrier, Time),
        FlemingViotRestart population => new PopulationSampler(Process, population.Particles, Barrier, Time),
        { } law when isPlain => new RestartSampler(Process, StartLaw.For(Process, Barrier, law), Barrier, Time),
        { } law => new TiltedRestartSampler(Process, StartLaw.For(Process, Barrier, law), Barrier, Time),
    };
}

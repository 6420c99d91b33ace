using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>Where a copy starts, and starts again whenever it falls to 0 or below.</summary>
public abstract record Restart
{
    private protected Restart()
    {
    }
}

/// <summary>From an exponential law, truncated to lie between 0 and the barrier.</summary>
/// <param name="Mean">Its mean before it is truncated. Positive.</param>
public sealed record ExponentialRestart(double Mean) : Restart
{
    /// <summary>Its mean before it is truncated.</summary>
    public double Mean { get; } = BarrierProcess.CheckPositive(Mean, "mean of the restart law");
}

/// <summary>
/// From the exact quasi-stationary law between 0 and the barrier, which the ±1 walk and Brownian motion have in closed
/// form.
/// </summary>
public sealed record QuasiStationaryRestart : Restart;

/// <summary>
/// From where another particle of a Fleming-Viot population stands. The particles share the copy's time, and have
/// settled beforehand. It needs no formula for the process, and for many particles it does as well as
/// <see cref="QuasiStationaryRestart"/>. It is never tilted.
/// </summary>
/// <param name="Particles">From 2 to 1,000,000.</param>
public sealed record FlemingViotRestart(int Particles = 100) : Restart
{
    /// <summary>The size of the population.</summary>
    public int Particles { get; } = Particles >= 2 && Particles <= Limits.Capacity
        ? Particles
        : throw new ModelException(Invariant(
            $"The population has {Particles} particles; it must have from 2 to {Limits.Capacity:N0}."));
}

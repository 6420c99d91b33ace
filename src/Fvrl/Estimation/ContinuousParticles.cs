using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// The paper's Fleming-Viot system, in continuous time: N particles move independently, and one that enters the
/// absorption set jumps at once to the state of another, chosen uniformly. See <see cref="JumpClock"/>.
/// </summary>
/// <remarks>
/// A model tells a visit's mean length only as it draws the transition that ends it, so each particle's next state is
/// drawn ahead. The visit lasts an exponential time with that mean, which leaves every long-run average unchanged even
/// where the model's own clocks are not exponential. For the law at a time, see <see cref="TimedParticles"/>.
/// </remarks>
internal sealed class ContinuousParticles(Model model, AbsorptionSet absorption)
{
    private readonly Population next = model.CreatePopulation();
    private readonly bool hasKnownVisits = model.Process.HasKnownVisits;
    private readonly JumpClock jumps = new();
    private Particle[] particles = [];

    // The integral, up to now, of the number of particles that were never killed.
    private double survivalIntegral;
    private double reward;

    public Population States { get; } = model.CreatePopulation();

    public int Count => particles.Length;

    private int NeverKilled { get; set; }

    /// <summary>Starts the clock on the first <paramref name="count"/> slots of <see cref="States"/>.</summary>
    public void Start(int count, RandomStream random)
    {
        Array.Resize(ref particles, count);
        Array.Clear(particles);
        next.Reserve(count);
        (NeverKilled, survivalIntegral, reward) = (count, 0, 0);
        for (int i = 0; i < count; i++)
        {
            DrawAhead(i, random);
        }

        jumps.Start(count, i => particles[i].Visit.Time);
    }

    /// <summary>
    /// Runs until every particle has been killed once, and returns the numerator of the renewal identity: the integral
    /// of the share never killed times the particles' mean reward rate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Integrate(RandomStream random, EventMeter meter)
    {
        const int JumpsBetweenCounts = 64;
        ReadOnlySpan<float> levels = next.Levels;
        for (int jumped = Count; jumped > 0;)
        {
            meter.Count(jumped);
            for (jumped = 0; jumped < JumpsBetweenCounts && NeverKilled > 0; jumped++)
            {
                Jump(levels, random);
            }
        }

        return (reward + particles.Sum(Earned)) / Count / Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Jump(ReadOnlySpan<float> levels, RandomStream random)
    {
        (int i, double gap) = jumps.Next(ref random.Generator);
        survivalIntegral += gap * NeverKilled;

        ref Particle particle = ref particles[i];
        if (particle.Visit.Reward != 0)
        {
            reward += particle.Visit.Time == 0 ? particle.Visit.Reward * NeverKilled : Earned(particle);
        }

        particle.IntegralAtArrival = survivalIntegral;
        if (absorption.Contains(next, levels, i))
        {
            Kill(i, random);
        }
        else
        {
            particle.Visit = next.CopyAndStep(i, States, random);
        }

        jumps.Set(i, particle.Visit.Time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Earned(Particle particle) => particle.Visit.Reward == 0 || particle.Visit.Time == 0
        ? 0
        : particle.Visit.Reward / particle.Visit.Time * (survivalIntegral - particle.IntegralAtArrival);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Kill(int i, RandomStream random)
    {
        NeverKilled -= particles[i].WasKilled ? 0 : 1;
        particles[i].WasKilled = true;
        int other = random.Next(Count - 1);
        other += other >= i ? 1 : 0;
        States.Copy(States, other, i);
        if (hasKnownVisits)
        {
            DrawAhead(i, random);
        }
        else
        {
            // The visit's length says something of how it ends, so the drawn transition is part of the state.
            next.Copy(next, other, i);
            particles[i].Visit = particles[other].Visit;
        }
    }

    private void DrawAhead(int i, RandomStream random)
    {
        next.Copy(States, i, i);
        particles[i].Visit = next.StepOne(i, random);
    }

    private struct Particle
    {
        public Visit Visit;
        public double IntegralAtArrival;
        public bool WasKilled;
    }
}

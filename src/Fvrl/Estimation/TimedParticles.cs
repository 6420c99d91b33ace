using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Estimation;

/// <summary>
/// A Fleming-Viot system on the model's true clock, so that its law at each time is the process's own.
/// </summary>
/// <remarks>
/// Where durations are not exponential, many particles may jump at one instant. All of those jumps are made first. If k
/// of the N particles are then dead, the survival falls by the factor (N − k) / N, and each takes the state of a
/// survivor, chosen uniformly. So survival times empirical law has no bias, as for any Feynman-Kac particle system.
/// </remarks>
internal sealed class TimedParticles(Model model, AbsorptionSet absorption, int count, RandomStream random)
{
    private const long MostStepsToLeave = 100_000_000, MostStepsInNoTime = 10_000_000;

    // Tries at a visit that lasts as long as the one copied has. Each fails with the chance of a shorter visit.
    private const int MostRedraws = 8;

    // Three steps of 0.1 end just after 0.3, and are meant to end at it.
    private const double Rounding = 1e-11;

    // A model tells a visit's length only as it draws the transition that ends it, so next states are drawn ahead.
    private readonly Population next = model.CreatePopulation();
    private readonly HoldingLaw holding = model.Process.Holding;
    private readonly PriorityQueue<int, double> jumps = new();
    private readonly List<int> dead = [];
    private readonly Particle[] particles = new Particle[count];

    public Population States { get; } = model.CreatePopulation();

    /// <summary>The particles alive: all of them, or none once all were killed at one instant.</summary>
    public int Alive => double.IsNegativeInfinity(LogSurvival) ? 0 : count;

    /// <summary>The instant of the last jump.</summary>
    public double Time { get; private set; }

    public long Events { get; private set; }

    public long Killings { get; private set; }

    public int NeverKilled { get; private set; }

    public double LogSurvival { get; private set; }

    /// <summary>Starts each particle where a run from the initial state is first outside the absorption set.</summary>
    public void Start()
    {
        NeverKilled = count;
        States.Reserve(count);
        next.Reserve(count);
        for (int i = 0; i < count; i++)
        {
            States.Start(i);
            for (long step = 0; absorption.Contains(States, i); step++, Events++)
            {
                _ = step < MostStepsToLeave
                    ? States.StepOne(i, random)
                    : throw new ModelException("The process never left the absorption set. Make the set smaller.");
            }

            BeginVisit(i, arrival: 0);
            jumps.Enqueue(i, particles[i].Departure);
        }
    }

    /// <summary>Makes the jumps of the next instant, unless it comes after <paramref name="horizon"/>.</summary>
    public bool Advance(double horizon)
    {
        if (!jumps.TryPeek(out _, out double now) || now > horizon * (1 + Rounding))
        {
            return false;
        }

        Time = now;
        while (jumps.TryPeek(out int i, out double due) && due == now)
        {
            if (Survives(i))
            {
                jumps.DequeueEnqueue(i, particles[i].Departure);
            }
            else
            {
                dead.Add(jumps.Dequeue());
            }
        }

        if (dead.Count > 0)
        {
            ReplaceDead();
        }

        return true;
    }

    // Makes a particle's jump, and those after it that take no time.
    private bool Survives(int i)
    {
        for (long step = 0; step < MostStepsInNoTime; step++)
        {
            Events++;
            if (absorption.Contains(next, i))
            {
                NeverKilled -= particles[i].WasKilled ? 0 : 1;
                (particles[i].WasKilled, particles[i].IsDead) = (true, true);
                return false;
            }

            States.Copy(next, i, i);
            BeginVisit(i, Time);
            if (particles[i].Departure > Time)
            {
                return true;
            }
        }

        throw new ModelException(FormattableString.Invariant(
            $"No time passed in {MostStepsInNoTime:N0} steps. Give the steps durations above 0."));
    }

    private void ReplaceDead()
    {
        Killings += dead.Count;
        LogSurvival += Math.Log((double)(count - dead.Count) / count);

        // With many dead, a search for a survivor by trial would be long.
        int[]? survivors = 2 * dead.Count > count
            ? [.. Enumerable.Range(0, count).Where(i => !particles[i].IsDead)]
            : null;
        for (int k = 0; k < dead.Count && Alive > 0; k++)
        {
            int other;
            do
            {
                other = survivors?[random.Next(survivors.Length)] ?? random.Next(count);
            }
            while (particles[other].IsDead);

            Copy(other, dead[k]);
            jumps.Enqueue(dead[k], particles[dead[k]].Departure);
        }

        dead.ForEach(i => particles[i].IsDead = false);
        dead.Clear();
    }

    // The copy's future must have the law of the original's, given its state and that its visit has lasted until now.
    private void Copy(int original, int i)
    {
        States.Copy(States, original, i);
        if (model.Process.HasKnownVisits && holding != HoldingLaw.AsGiven)
        {
            BeginVisit(i, Time);
            return;
        }

        for (int draw = 0; holding == HoldingLaw.AsGiven && draw < MostRedraws; draw++)
        {
            BeginVisit(i, particles[original].Arrival);
            if (particles[i].Departure > Time)
            {
                return;
            }
        }

        // The original's own drawn transition has that law too, though the two then share it.
        next.Copy(next, original, i);
        particles[i] = particles[original] with { WasKilled = true, IsDead = true };
        if (holding != HoldingLaw.AsGiven)
        {
            particles[i].Departure = Time + holding.Draw(particles[i].VisitTime, random);
        }
    }

    private void BeginVisit(int i, double arrival)
    {
        next.Copy(States, i, i);
        ref Particle particle = ref particles[i];
        particle.VisitTime = next.StepOne(i, random).Time;
        (particle.Arrival, particle.Departure) = (arrival, arrival + holding.Draw(particle.VisitTime, random));
    }

    private struct Particle
    {
        public double Arrival;
        public double Departure;
        public double VisitTime;
        public bool WasKilled;
        public bool IsDead;
    }
}

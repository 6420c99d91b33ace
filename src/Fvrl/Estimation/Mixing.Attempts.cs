using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

internal sealed partial record Mixing
{
    // Attempts need no warm-up, and one's length takes its place in sizing the ground. The usual states are those of a
    // few attempts. They begin together, so each chain's looks are rotated, and the first slots then hold every age.
    private static Mixing OfAttempts(Swarm swarm, Pilot pilot, long steps)
    {
        const int Chains = 64, AttemptsWatched = 2;
        RandomStream random = pilot.NewStream();
        Population usual = swarm.Model.CreatePopulation();
        usual.Reserve(Looks * Chains);
        swarm.Use(random, pilot.Meter);
        swarm.Start(Chains);
        for (int look = 0; look < Looks; look++)
        {
            swarm.Skip((AttemptsWatched * steps / Looks) + 1 + random.Next(Jitter));
            for (int chain = 0; chain < Chains; chain++)
            {
                usual.Copy(swarm.Particles, chain, ((look + chain) % Looks * Chains) + chain);
            }
        }

        float[] levels = usual.Levels[..(Looks * Chains)].ToArray();
        Array.Sort(levels);
        int clocks = swarm.Model.Process.ClockNumbers;
        return new Mixing(steps, swarm.Model.StandingObjection(), levels, [])
        {
            Usual = usual,
            Clocks = [.. Enumerable.Range(usual.Observables - clocks, clocks)],
        };
    }
}

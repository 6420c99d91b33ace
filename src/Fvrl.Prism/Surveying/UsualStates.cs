using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;
using Fvrl.Random;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// Where the chain spends its time, from a short plain run that goes on while some variable is still drifting.
/// </summary>
/// <param name="States">Visits, weighted by their lengths.</param>
/// <param name="Steps">The steps that the chain was given to settle.</param>
internal sealed record UsualStates(List<Weighted> States, long Steps)
{
    private const int Chains = 32, Looks = 32, FirstEpoch = 2048;
    private const double MostOperations = 2e9;

    public static UsualStates Find(PlainRuns plain, Chain chain, RandomStream random, long eventsLeft)
    {
        plain.Start(Enumerable.Repeat(chain.Initial, Chains));
        long affordable = (long)(Math.Min(MostOperations / 4 / plain.Cost, eventsLeft / 16) / Chains);
        List<Weighted>? before = null;
        for (long epoch = Math.Clamp(affordable / 4, 4 * Looks, FirstEpoch); ; epoch *= 2)
        {
            List<Weighted> states = Run(plain, epoch, random);
            if (before is not null
                && (epoch > affordable || !chain.Variables.Any(variable => HasDrifted(variable, before, states))))
            {
                return new UsualStates(states, epoch);
            }

            before = states;
        }
    }

    private static List<Weighted> Run(PlainRuns plain, long steps, RandomStream random)
    {
        var states = new List<Weighted>();
        for (int look = 0; look < Looks; look++)
        {
            // Uneven gaps show a periodic chain in each of its phases.
            for (long step = (steps / Looks) + random.Next(-3, 3); step > 0; step--)
            {
                plain.Step(checksFaults: true);
            }

            uint[][] seen = [.. Enumerable.Range(0, Chains).Select(row => plain[row])];
            plain.Step(checksFaults: true);
            states.AddRange(seen.Select((state, row) => new Weighted(state, plain.Time(row))));
        }

        return states;
    }

    private static bool HasDrifted(Variable variable, List<Weighted> before, List<Weighted> after)
    {
        double shift = 0, mean = 0, squares = 0, origin = variable.Read(after[0].State);
        for (int i = 0; i < after.Count; i++)
        {
            double value = variable.Read(after[i].State) - origin;
            (mean, squares) = (mean + (value / after.Count), squares + (value * value / after.Count));
            shift += (value + origin - variable.Read(before[i].State)) / after.Count;
        }

        return Math.Abs(shift) > 0.02 + (0.3 * Math.Sqrt(Math.Max(0, squares - (mean * mean))));
    }
}

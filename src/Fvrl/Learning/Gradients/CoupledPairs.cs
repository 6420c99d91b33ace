using Fvrl.Learning.Control;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>What coupled copies do after their first actions.</summary>
/// <param name="Theta">The policy that they follow.</param>
/// <param name="Damping">
/// The tiers that they climb before they are first doubled. Under another policy than the one that the tiers were
/// placed for, high tiers may be common.
/// </param>
internal readonly record struct Continuation(double[] Theta, int Damping = 0);

/// <summary>
/// Estimates Q(x, a) − Q(x, b) by Lemma 3 of the paper: two copies of x take the two actions, then follow one policy on
/// common random numbers until they meet. The difference may hang on a rare cost, so with tiers the pair climbs them as
/// one particle, on the higher of its two: it is split on the way up, and thinned by Russian roulette on the way down.
/// A pair that has not met after the most steps is cut off and counted, and what it earned is kept. Not thread-safe.
/// </summary>
internal sealed class CoupledPairs<TState>(Driver<TState> driver, Tiers<TState>? tiers, long mostSteps)
{
    // Russian roulette adds variance, so a pair may dip by this many tiers before it is thinned.
    private const int Slack = 2;

    // A leap of more tiers than this is spread over several steps.
    private const int MostDoublings = 8;
    private const int EventsToDamp = 4000;
    private readonly Stack<(TState First, TState Second, int Tier, long Age, long Count)> waiting = new();

    /// <summary>How many pairs have ended, by meeting or at the cap.</summary>
    public long Ended { get; private set; }

    public long Truncated { get; private set; }

    /// <summary>The first copy's reward and time less the second's, times the weight of the state's tier.</summary>
    public (double Reward, double Time) Difference(
        TState state,
        int tier,
        (int First, int Second) actions,
        Continuation continuation,
        RandomStream random,
        EventMeter meter)
    {
        (double reward, double time, double[] theta, long start) = (0, 0, continuation.Theta, meter.Events);
        waiting.Clear();
        waiting.Push((driver.Copy(state), driver.Copy(state), tier, 0, 1));
        while (waiting.TryPop(out var pair))
        {
            // Copies could multiply without end, so the more events they have taken, the less they are split.
            (int From, int By) damping = (tier, continuation.Damping + (int)Math.Min(
                (meter.Events - start) / (EventsToDamp + mostSteps), Tiers<TState>.Highest));
            if (pair.Count > 1)
            {
                waiting.Push((driver.Copy(pair.First), driver.Copy(pair.Second), pair.Tier, pair.Age, pair.Count - 1));
            }

            do
            {
                if (pair.Age > 0)
                {
                    double draw = random.Generator.NextDouble();
                    actions = (driver.Choose(pair.First, theta, draw), driver.Choose(pair.Second, theta, draw));
                }

                (Transition<TState> first, Transition<TState> second) =
                    StepBoth(pair.First, pair.Second, actions, random);
                meter.Count(2);
                reward += Tiers<TState>.Weight(pair.Tier) * (first.Reward - second.Reward);
                time += Tiers<TState>.Weight(pair.Tier) * (first.Duration - second.Duration);
                (pair.First, pair.Second, pair.Age) = (first.Next, second.Next, pair.Age + 1);
            }
            while (GoesOn(pair.First, pair.Second, pair.Age, damping, ref pair.Tier, random));
        }

        return (reward, time);
    }

    private (Transition<TState>, Transition<TState>) StepBoth(
        TState first, TState second, (int First, int Second) actions, RandomStream random)
    {
        Xoshiro before = random.Generator;
        Transition<TState> one = driver.Step(first, actions.First, random);
        ulong after = random.Generator.Next();
        random.Generator = before;
        Transition<TState> other = driver.Step(second, actions.Second, random);

        // If one copy drew more than the other, going on from here would give it the same draws again.
        if (random.Generator.Next() is var otherAfter && otherAfter != after)
        {
            random.Generator = new Xoshiro(after, otherAfter, 0);
        }

        return (one, other);
    }

    private bool GoesOn(
        TState first, TState second, long age, (int From, int By) damping, ref int tier, RandomStream random)
    {
        bool haveMet = driver.HaveMet(first, second);
        if (haveMet || age >= mostSteps)
        {
            (Ended, Truncated) = (Ended + 1, Truncated + (haveMet ? 0 : 1));
            return false;
        }

        int place = tiers is null ? tier : Math.Max(tiers.Of(first), tiers.Of(second));
        place = Math.Max(Math.Min(place, damping.From), place - damping.By);
        if (place > tier)
        {
            int doublings = Math.Min(place - tier, MostDoublings);
            tier += doublings;
            waiting.Push((driver.Copy(first), driver.Copy(second), tier, age, (1L << doublings) - 1));
        }
        else if (place + Slack < tier)
        {
            double survival = Tiers<TState>.Weight(tier - place - Slack);
            tier = place + Slack;
            return random.Generator.NextDouble() < survival;
        }

        return true;
    }
}

using System.Runtime.CompilerServices;
using Fvrl.Learning.Control;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>
/// Visits states with their stationary weights, by splitting on the tiers (the RESTART scheme of Villén-Altamirano).
/// One plain run never dies. Any particle that climbs a tier is doubled, and the copy dies when it falls below that
/// tier. So a state on tier k is visited 2^k times as often as in a plain run, on average and without bias, and each
/// tier gets about the same effort. Copies wait on a stack, so memory grows only with the number of tiers.
/// </summary>
internal abstract class SplittingRun<TState>(Driver<TState> driver, double[] theta)
{
    private const int MostDoublings = 60;
    private readonly Stack<(TState State, int Tier, int Birth, long Count)> waiting = new();

    /// <summary>The steps taken, without those of warm-ups and pairs.</summary>
    protected long Steps { get; private set; }

    protected Driver<TState> Driver => driver;

    public TState WarmUp(long steps, RandomStream random, EventMeter meter)
    {
        TState state = driver.Start();
        for (long step = 0; step < steps; step++)
        {
            state = driver.Follow(state, theta, random).Next;
            meter.Count(1);
        }

        return state;
    }

    /// <summary>Moves the plain run on by so many steps, with all their copies.</summary>
    /// <returns>
    /// The plain run's duration; or null if the copies took more than the most steps, and were dropped.
    /// </returns>
    protected double? Walk(
        ref TState plain,
        Tiers<TState> tiers,
        (long Steps, long MostSteps) length,
        RandomStream random,
        EventMeter meter)
    {
        (double time, int plainTier, long end) = (0, tiers.Of(plain), Steps + length.MostSteps);
        waiting.Clear();
        for (long step = 0; step < length.Steps; step++)
        {
            time += Advance(ref plain, ref plainTier, tiers, random, meter);
            while (waiting.TryPop(out var copy))
            {
                if (copy.Count > 1)
                {
                    waiting.Push(copy with { State = driver.Copy(copy.State), Count = copy.Count - 1 });
                }

                while (copy.Tier >= copy.Birth)
                {
                    Advance(ref copy.State, ref copy.Tier, tiers, random, meter);
                    if (Steps > end)
                    {
                        return null;
                    }
                }
            }
        }

        return time;
    }

    /// <summary>Shows a state before its step, which may change it in place.</summary>
    protected abstract void Arrive(TState state, int tier, RandomStream random, EventMeter meter);

    /// <summary>Shows what the step from that state earned.</summary>
    protected abstract void Earn(double reward, int action, int tier);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Advance(ref TState state, ref int tier, Tiers<TState> tiers, RandomStream random, EventMeter meter)
    {
        Arrive(state, tier, random, meter);
        int action = driver.Choose(state, theta, random.Generator.NextDouble());
        Transition<TState> step = driver.Step(state, action, random);
        if (step.Reward != 0)
        {
            Earn(step.Reward, action, tier);
        }

        int reached = tiers.Of(step.Next);
        for (int birth = tier + 1; birth <= reached; birth++)
        {
            waiting.Push((driver.Copy(step.Next), reached, birth, 1L << Math.Min(birth - tier - 1, MostDoublings)));
        }

        (state, tier) = (step.Next, reached);
        Steps++;
        meter.Count(1);
        return step.Duration;
    }
}

using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// One replication of the ladder: the renewal identity, once for each of several nested absorption sets.
/// </summary>
/// <remarks>
/// Let Φₖ be the rate at which the process rises from below rung k to it or above. Each such entrance begins an
/// excursion that lasts until the process falls below the rung again. So the reward earned in band k is Φₖ times an
/// excursion's mean reward there, and Φₖ₊₁ is Φₖ times its mean number of entrances to the next rung. A plain run gives
/// Φ₁.
/// </remarks>
internal sealed class LadderReplicator(Model model, LadderPlan plan)
{
    /// <summary>Details: whether an excursion was abandoned, and the ground's own reward rate.</summary>
    public const int Abandoned = 0, GroundReward = 1;

    /// <summary>
    /// Details, each followed by its square: how much more of the ground's reward, and of its entrances, fell in its
    /// second half than in its first, as a share of the whole.
    /// </summary>
    public const int RewardDrift = 2, EntranceDrift = 4;

    private readonly Climber climber = new(model);

    /// <summary>The detail that is 1 if a rung was reached.</summary>
    public static int Reached(int rung) => 6 + (2 * rung);

    /// <summary>The detail that holds the natural logarithm of a rung's flux, if it was reached.</summary>
    public static int LogFlux(int rung) => 7 + (2 * rung);

    /// <summary>
    /// How many details there are. If attempts have a deadline, the last are a <see cref="TimeProfile"/>.
    /// </summary>
    public static int Details(Model model, LadderPlan plan) =>
        Reached(plan.Rungs.Length) + (model.Process.ClockNumbers > 0 ? TimeProfile.Spans : 0);

    /// <summary>The last replication whose steps were all taken.</summary>
    public Replication Result { get; private set; }

    public Replication Run(RandomStream random, EventMeter meter)
    {
        using IEnumerator<Swarm> whole = Steps(random, meter, pauses: false).GetEnumerator();
        whole.MoveNext();
        return Result;
    }

    /// <summary>Computes a replication. If it pauses, it yields its swarm before each step.</summary>
    public IEnumerable<Swarm> Steps(RandomStream random, EventMeter meter, bool pauses)
    {
        TailSums? tail = model.Question.Grid is { Length: > 0 } grid ? new(grid) : null;
        double[] details = new double[Details(model, plan) + (tail?.Details ?? 0)];
        TimeProfile? timing = model.Process.ClockNumbers > 0 ? new() : null;
        bool hasAttempts = model.Process.AttemptSteps is not null;
        climber.Use(random, meter);

        // 1. The ground: a plain run, which earns the reward below the first rung and collects the entrances to it.
        Band ground = climber.Ground(Level(0), countsAllTime: !plan.TimesRungs);
        (ground.Timing, ground.Tail) = (timing, tail);
        climber.Swarm.Start(plan.Chains);
        (long half, double earlyReward, double earlyEntrances) = (plan.Steps / 2, 0, 0);
        for (long step = hasAttempts ? 0 : -plan.WarmUp; step < 2 * half;)
        {
            if (pauses)
            {
                yield return climber.Swarm;
            }

            step += RunGround(ground, step, pauses ? 1 : step < 0 ? plan.WarmUp : half);
            if (step == half)
            {
                (earlyReward, earlyEntrances) = (ground.Reward, climber.Entrances.Weight);
            }
        }

        if (hasAttempts)
        {
            // Each chain ends the attempt that it is in. By Wald's identity, the ratio is then that of one attempt.
            ground.Floor = MathF.BitIncrement(Dynamics.LevelBetweenAttempts);
            for (long left = plan.Patience(model); climber.Swarm.Count > 0 && left > 0; left--)
            {
                if (pauses)
                {
                    yield return climber.Swarm;
                }

                climber.Swarm.Step(ground);
            }

            details[Abandoned] = climber.Swarm.Count > 0 ? 1 : 0;
        }
        else
        {
            NoteDrift(details.AsSpan(RewardDrift), earlyReward, ground.Reward - earlyReward);
            NoteDrift(details.AsSpan(EntranceDrift), earlyEntrances, climber.Entrances.Weight - earlyEntrances);
        }

        timing?.Close(new WideDouble(1));
        WideDouble reward = new(ground.Reward), entrances = new(climber.Entrances.Weight);
        double time = ground.Time;
        details[GroundReward] = time > 0 ? ground.Reward / time : 0;

        // 2. Each rung: excursions from a sample of its entrances, each of which stands for an equal share of them.
        for (int rung = 0; rung < plan.Rungs.Length && entrances.Mantissa > 0; rung++)
        {
            details[Reached(rung)] = 1;
            details[LogFlux(rung)] = entrances.Log - (ground.Time > 0 ? Math.Log(ground.Time) : 0);
            long particles = plan.Rungs[rung].Particles;
            climber.MoveUp();
            var band =
                new Band(Level(rung), Level(rung + 1)) { Entrances = climber.Entrances, IsTimed = plan.TimesRungs };
            (band.Timing, band.Tail) = (timing, tail);
            tail?.Scale = entrances.Value / particles;
            climber.Begin(band, particles, plan.Patience(model));
            while (climber.HasStep())
            {
                if (pauses)
                {
                    yield return climber.Swarm;
                }

                climber.Step();
            }

            if (climber.HasAbandoned)
            {
                details[Abandoned] = 1;
                break;
            }

            reward += entrances * (band.Reward / particles);
            timing?.Close(entrances * (1.0 / particles));
            time += (entrances * (band.Time / particles)).Value;
            entrances *= climber.Entrances.Weight / particles;
        }

        // 3. The runner pools rewards and times over the replications.
        timing?.Write(reward, details.AsSpan(Reached(plan.Rungs.Length)));
        tail?.Write(details, time);
        Result = new Replication(reward.Mantissa, time, reward.Exponent, details);
    }

    private static void NoteDrift(Span<double> details, double early, double late)
    {
        details[0] = early == late ? 0 : (late - early) / (Math.Abs(late) + Math.Abs(early));
        details[1] = details[0] * details[0];
    }

    // Takes so many steps, and returns their number. Those before step 0 are the warm-up.
    private long RunGround(Band ground, long from, long steps)
    {
        if (from < 0)
        {
            climber.Swarm.Skip(steps);
            return steps;
        }

        for (long step = 0; step < steps; step++)
        {
            climber.Swarm.Step(ground);
        }

        return steps;
    }

    private float Level(int rung) => rung < plan.Rungs.Length ? plan.Rungs[rung].Level : float.PositiveInfinity;
}

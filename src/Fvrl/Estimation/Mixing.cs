using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// How long a model takes to forget its start. Many chains run through epochs that double in length, and each is looked
/// at 32 times in an epoch. An epoch passes when those looks are nearly independent in everything that can be seen: the
/// level, the holding time, the reward and each number in the state. Chains that drift together fail on the correlation
/// between looks, and chains stuck apart, as in different closed classes, on the variance between chains.
/// </summary>
/// <param name="WarmUp">The steps before the epoch that passed: some tens of relaxation times.</param>
/// <param name="Doubt">Why no epoch passed, if none did.</param>
/// <param name="Levels">The levels seen in the last epoch, in rising order.</param>
/// <param name="Times">The holding time that goes with each of those levels.</param>
internal sealed partial record Mixing(long WarmUp, string? Doubt, float[] Levels, double[] Times)
{
    private const int Looks = 32, Jitter = 4, MostObservables = 512, LeastRelaxations = 8;

    // Something that has only grown, in every chain, for an epoch this long is taken for a clock.
    private const int ClockEpoch = 1 << 15;
    private const int WatchedEvents = 1 << 22, BrieflyWatchedEvents = WatchedEvents / 8;

    // Independent looks put 1/32 of their variance between the chains, and have no correlation.
    private const double MostVarianceBetweenChains = 0.08, MostCorrelation = 0.35;

    /// <summary>The states of the last epoch's looks, one look after another.</summary>
    public required Population Usual { get; init; }

    /// <summary>The numbers in the state that only grow, as a clock or a counter does.</summary>
    public required int[] Clocks { get; init; }

    public int Count => Levels.Length;

    public int Chains => Count / Looks;

    /// <summary>How many of the state's numbers were watched.</summary>
    public int Observables => Math.Min(Usual.Observables, MostObservables);

    public float Median => Levels[Count / 2];

    /// <summary>Finds the warm-up, and leaves the swarm's chains warm.</summary>
    /// <param name="swarm">The chains.</param>
    /// <param name="pilot">The run's pilot.</param>
    /// <param name="expected">
    /// A like model's warm-up. If this one is about the same, it is watched for less long.
    /// </param>
    public static Mixing Find(Swarm swarm, Pilot pilot, long? expected = null)
    {
        if (swarm.Model.Process.AttemptSteps is { } steps)
        {
            return OfAttempts(swarm, pilot, steps);
        }

        string? objection = swarm.Model.StandingObjection();
        RandomStream random = pilot.NewStream();
        (int chains, long first) = pilot.Budget < 20_000_000 ? (16, Looks * Jitter) : (64, 4 * Looks * Jitter);

        // Where calls are dear, more chains watch as many events in fewer calls.
        chains *= swarm.Model.Dynamics.CallCost >= 8 * chains && pilot.Budget >= 200_000_000 ? 8 : 1;
        long allowance = Math.Min(pilot.Budget / 3, swarm.Particles.IsVectorised ? 1L << 31 : 1L << 28);
        allowance = objection is null ? allowance : 0;
        int count = 3 + Math.Min(swarm.Particles.Observables, MostObservables);
        double[][] features = [.. Enumerable.Range(0, count).Select(_ => new double[Looks * chains])];
        Population usual = swarm.Model.CreatePopulation();
        usual.Reserve(Looks * chains);
        swarm.Use(random, pilot.Meter);
        swarm.Start(chains);
        swarm.Skip(first);
        (long? firstToPass, bool wasGrowing) = (null, false);
        for (long epoch = first; ; epoch *= 2)
        {
            for (int look = 0; look < Looks; look++)
            {
                // Uneven gaps keep a periodic chain from being seen in one phase only.
                swarm.Skip((epoch / Looks) - 2 + random.Next(Jitter));
                usual.Gather(swarm.Particles, [.. Enumerable.Range(0, chains)], look * chains);
                Look(swarm, features, look * chains);
            }

            int[] failed = [.. Enumerable.Range(0, count).Where(feature => !AreIndependent(features[feature], chains))];
            bool passes = epoch >= LeastRelaxations * swarm.Model.Process.SlowestSteps && failed.All(
                feature => swarm.Particles.MayHoldClocks && feature >= 3 && OnlyGrows(features[feature], chains));
            firstToPass = failed.Length == 0 && wasGrowing ? epoch : passes ? firstToPass ?? epoch : null;
            wasGrowing = passes && failed.Length > 0;

            string NotMixed() => new MixingDiagnosis(swarm.Model, features, chains).Explain(
                failed,
                feature => usual.MayHoldClocks && OnlyGrows(features[feature], chains),
                steps: 2 * epoch,
                wasCramped: allowance == pilot.Budget / 3);

            // Watching on after a pass catches a regime that changes too seldom to have shown yet.
            long events = 2 * epoch * chains;
            bool isMixed = passes && (failed.Length == 0 || epoch >= ClockEpoch);
            long watched =
                firstToPass <= 2 * expected && 2 * firstToPass >= expected ? BrieflyWatchedEvents : WatchedEvents;
            if ((isMixed && 2 * events > Math.Min(watched, pilot.Budget / 50)) || 2 * events > allowance)
            {
                float[] levels = [.. features[0].Select(level => (float)level)];
                Array.Sort(levels, features[1]);
                (long warmUp, string? doubt) = isMixed && objection is null
                    ? (Math.Min(epoch, (wasGrowing ? 4 : 1) * firstToPass!.Value), null)
                    : (Math.Min(epoch, Math.Max(epoch / 64, 4096)), objection ?? NotMixed());
                return new Mixing(warmUp, doubt, levels, features[1])
                {
                    Usual = usual,
                    Clocks = [.. Enumerable.Range(0, count - 3)
                        .Where(number => usual.MayHoldClocks && OnlyGrows(features[3 + number], chains))],
                };
            }

            pilot.IfStopped = epoch > 1 << 16 ? (RunStatus.Unreliable, NotMixed()) : pilot.IfStopped;
        }
    }

    /// <summary>The same states, with the levels of another model of the same dynamics. It has no times.</summary>
    public Mixing With(Model model)
    {
        Population states = model.CreatePopulation();
        states.Adopt(Usual, 0, Count);
        float[] levels = states.Levels[..Count].ToArray();
        Array.Sort(levels);
        return this with { Levels = levels, Times = [] };
    }

    /// <summary>The lowest level that at most this share of the visits reach, whether it was seen or not.</summary>
    public float FirstLevelAbove(double share) => MathF.BitIncrement(Levels[^((int)(share * Count) + 1)]);

    /// <summary>
    /// The lowest level that at most this share of the visits (or of the time) reaches, if one was seen.
    /// </summary>
    public float? LevelReachedBy(double share, bool ofTime)
    {
        double left = share * (ofTime ? Times.Sum() : Levels.Length);
        float? level = null;
        for (int i = Levels.Length - 1; i > 0 && (left -= ofTime ? Times[i] : 1) >= 0; i--)
        {
            level = Levels[i - 1] < Levels[i] ? Levels[i] : level;
        }

        return level;
    }

    private static void Look(Swarm swarm, double[][] features, int at)
    {
        Population chains = swarm.Particles;
        Span<double> numbers = stackalloc double[features.Length - 3];
        for (int chain = 0; chain < swarm.Count; chain++)
        {
            features[0][at + chain] = chains.Levels[chain];
            chains.Observe(chain, numbers);
            for (int feature = 3; feature < features.Length; feature++)
            {
                features[feature][at + chain] = numbers[feature - 3];
            }
        }

        Visits visits = swarm.Peek();
        visits.Times.Span[..swarm.Count].CopyTo(features[1].AsSpan(at));
        visits.Rewards.Span[..swarm.Count].CopyTo(features[2].AsSpan(at));
    }

    // An item of a list reads as 0 while it is missing, which says nothing of whether it grows.
    private static bool OnlyGrows(double[] values, int chains)
    {
        (int compared, int grown) = (0, 0);
        for (int i = chains; i < values.Length; i++)
        {
            bool areThere = values[i] != 0 && values[i - chains] != 0;
            compared += areThere ? 1 : 0;
            grown += areThere && values[i] > values[i - chains] ? 1 : 0;
        }

        return compared >= Looks && grown > 0.95 * compared;
    }

    private static bool AreIndependent(double[] values, int chains)
    {
        double least = values.Min(), range = values.Max() - least;
        if (!(range > 0))
        {
            return true;
        }

        double mean = 0, squares = 0, products = 0, between = 0;
        foreach (double value in values)
        {
            mean += (value - least) / range / values.Length;
        }

        for (int chain = 0; chain < chains; chain++)
        {
            double sum = 0, last = 0;
            for (int i = chain; i < values.Length; i += chains)
            {
                double deviation = ((values[i] - least) / range) - mean;
                (squares, products) = (squares + (deviation * deviation), products + (deviation * last));
                (sum, last) = (sum + deviation, deviation);
            }

            between += sum * sum / Looks;
        }

        return between < MostVarianceBetweenChains * squares && products < MostCorrelation * squares;
    }
}

using Fvrl.Exploration.Arithmetic;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Exploration.Sampling;

/// <summary>One quota for each target.</summary>
internal sealed record PassagePlan(Quota[] Quotas);

/// <summary>
/// Estimates one copy's chance for several targets in one run, each from samples of its own. The first is the
/// replication's value, on which the run stops. The details carry, for every target, whether it was seen and the first
/// three powers of its value, from which a tally is rebuilt; then a population's shares and their squares.
/// </summary>
internal sealed class PassageExperiment(Target[] targets) : Experiment<PassagePlan>
{
    private const int DetailsPerTarget = 4;

    // An outcome that n samples never showed may still have a chance of about 3 / n.
    private const double UnseenSamples = 3;

    public override string SavedName => "PassageExperiment";

    public override bool IsNonNegative => true;

    public override bool MayBeConstant => true;

    public override string UnseenAdvice => targets[0].Options switch
    {
        { Restart: FlemingViotRestart } =>
            "A Fleming-Viot population is simulated plainly: bring the barrier nearer, or restart from a fixed law.",
        { Method: PassageMethod.Plain } => "It is too rare for plain simulation on this budget: use the tilted method.",
        _ => base.UnseenAdvice,
    };

    public override PassagePlan Plan(Pilot pilot) =>
        new([.. targets.Select(
            (target, i) => Quota.Find(target, isLeading: i == 0, pilot.Budget / targets.Length, pilot))]);

    public override double Resolution(PassagePlan plan, Tally tally) =>
        UnseenSamples / (plan.Quotas[0].Attempts * plan.Quotas[0].Samples * tally.Count);

    public override Replicator CreateReplicator(PassagePlan plan)
    {
        PassageSampler[] samplers =
            [.. targets.Zip(plan.Quotas, (target, quota) => target.CreateSampler(quota.IsPlain))];
        return (random, meter) => Replicate(samplers, plan.Quotas, random, meter);
    }

    /// <summary>
    /// One copy's chance for a target other than the first. It is judged as if the count done had been asked for.
    /// </summary>
    public Estimate Summarise(int index, Outcome<PassagePlan> outcome, RunSettings settings)
    {
        if (outcome.Plan is null || outcome.Tally.Count == 0)
        {
            return new Estimate { Status = outcome.Estimate.Status };
        }

        Part<PassagePlan> OfTarget(Part<PassagePlan> part)
        {
            Quota quota = part.Plan.Quotas[index];
            ReadOnlySpan<double> sums = part.Tally.Details.AsSpan(index * DetailsPerTarget);
            var tally =
                new Tally { Count = part.Tally.Count, Hits = (long)sums[0], Exponent = quota.Exponent, OriginX = 1 };
            (tally.Powers[4], tally.Powers[8], tally.Powers[12]) = (sums[1], sums[2], sums[3]);
            return new(new PassagePlan([quota]), tally);
        }

        return Summary.Of(new Assessment<PassagePlan>(
            new PassageExperiment([targets[index]]),
            outcome.Parts.Where(part => part.Tally.Count > 0).Select(OfTarget),
            settings with { Replications = outcome.Estimate.Replications }));
    }

    /// <summary>The law of the first target's Fleming-Viot population, if it has one.</summary>
    public PopulationBin[] Population(Tally tally)
    {
        double[] sums = [.. tally.Details.Skip(targets.Length * DetailsPerTarget)];
        if (sums.Length == 0 || tally.Count < 2)
        {
            return [];
        }

        (double width, int bins) = PopulationSampler.Bins(targets[0].Process, targets[0].Barrier);
        return [.. Enumerable.Range(0, bins).Select(bin =>
        {
            double share = sums[2 * bin] / tally.Count;
            double variance = Math.Max(0, (sums[(2 * bin) + 1] / tally.Count) - (share * share));
            return new PopulationBin(bin * width, (bin + 1) * width, share, Math.Sqrt(variance / (tally.Count - 1)));
        })];
    }

    private static Replication Replicate(
        PassageSampler[] samplers, Quota[] quotas, RandomStream random, EventMeter meter)
    {
        double[] shares = (samplers[0] as PopulationSampler)?.Shares ?? [];
        double[] details = new double[(samplers.Length * DetailsPerTarget) + (2 * shares.Length)];
        Span<double> population = details.AsSpan(samplers.Length * DetailsPerTarget);
        double leadingLn = 0;
        for (int i = 0; i < samplers.Length; i++)
        {
            LogSum sum = default;
            for (long sample = 0; sample < quotas[i].Samples; sample++)
            {
                sum.Add(samplers[i].DrawLn(random, meter));
                for (int bin = 0; i == 0 && bin < shares.Length; bin++)
                {
                    population[2 * bin] += shares[bin] / quotas[0].Samples;
                }
            }

            double meanLn = sum.Ln - Math.Log(quotas[i].Samples);
            double value = Math.Exp(meanLn - (quotas[i].Exponent * Math.Log(2)));
            double cube = value * value * value;
            ReadOnlySpan<double> sums = [cube > 0 ? 1 : 0, value, value * value, cube];
            sums.CopyTo(details.AsSpan(i * DetailsPerTarget));
            leadingLn = i == 0 ? meanLn : leadingLn;
        }

        for (int bin = 0; bin < shares.Length; bin++)
        {
            population[(2 * bin) + 1] = population[2 * bin] * population[2 * bin];
        }

        int exponent = double.IsNegativeInfinity(leadingLn) ? 0 : (int)(Target.CheckSize(leadingLn) / Math.Log(2));
        return new Replication(Math.Exp(leadingLn - (exponent * Math.Log(2))), Exponent: exponent, Details: details);
    }
}

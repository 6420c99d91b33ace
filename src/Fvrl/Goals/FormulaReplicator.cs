using Fvrl.Estimation;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>A ratio, the operand that it belongs to, and where its sums lie among a replication's details.</summary>
internal sealed record Ratio(int Operand, RatioPlan Plan, LadderExperiment Experiment, int Offset);

/// <summary>
/// Replications that each run every ratio's ladder once. A replication's value is the answer, linearised about the
/// pilot's trial; or the ratio's own, if that is the answer.
/// </summary>
internal sealed class FormulaReplicator(FormulaPlan plan, Ratio[] ratios, bool isAlone, bool inGroups)
{
    private readonly (int Size, GroupReplicator Run)[] ladders =
        Array.ConvertAll(ratios, each => Ladder(each, inGroups));

    /// <summary>Computes one replication from each stream.</summary>
    public Replication[] Run(RandomStream[] randoms, EventMeter[] meters)
    {
        int length = ratios.Sum(each => RatioSums.Length(each.Plan));
        Replication[] all = Array.ConvertAll(
            randoms, _ => new Replication(plan.Scale, 1, plan.ScaleExponent, new double[length]));
        foreach ((Ratio ratio, (int size, GroupReplicator run)) in ratios.Zip(ladders))
        {
            long[] before = Array.ConvertAll(meters, meter => meter.Events);
            Replication[] own = [.. randoms.Chunk(size).Zip(meters.Chunk(size), run.Invoke).SelectMany(group => group)];
            for (int i = 0; i < all.Length; i++)
            {
                RatioSums.Write(ratio.Plan, own[i], meters[i].Events - before[i], all[i].Details.AsSpan(ratio.Offset));
                double change = plan.Scale * ratio.Plan.Elasticity * RelativeChange(ratio.Plan, own[i]);
                all[i] = isAlone
                    ? own[i] with { Details = all[i].Details }
                    : all[i] with { Numerator = all[i].Numerator + change };
            }
        }

        return all;
    }

    private static (int Size, GroupReplicator Run) Ladder(Ratio ratio, bool inGroups)
    {
        if (inGroups && ratio.Experiment.Groups(ratio.Plan.Ladder) is { } groups)
        {
            return (groups.Size, groups.CreateReplicator());
        }

        Replicator replicate = ratio.Experiment.CreateReplicator(ratio.Plan.Ladder);
        return (1, (randoms, meters) => [replicate(randoms[0], meters[0])]);
    }

    // A ratio that the trial never saw has no scale, so it counts only by whether it is seen now.
    private static double RelativeChange(RatioPlan plan, Replication own) =>
        plan.Numerator == 0 || plan.Denominator == 0
            ? Math.Sign(own.Numerator)
            : (Math.ScaleB(own.Numerator, own.Exponent - plan.Exponent) / plan.Numerator)
                - (own.Denominator / plan.Denominator);
}

using System.Runtime.CompilerServices;

namespace Fvrl.Evaluation;

/// <summary>
/// REASA's sampling rate ε̂ = |T| / (|T| + |U|), where T and U are the running means of what the rare step and the
/// normal step add to the value. It keeps its last value until both have been seen: the paper lets it fall to the clamp
/// at the first normal step, before anything is known of the rare one.
/// </summary>
internal struct AdaptiveRate()
{
    private double rareSum, normalSum, rareCount, normalCount;

    public double Value { get; private set; } = 0.5;

    /// <summary>Takes in r + γ V(s′) of one step, from a state whose true rare probability is ε.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(bool isRare, double rareProbability, double target, double clamp)
    {
        if (isRare)
        {
            rareSum += rareProbability * target;
            rareCount++;
        }
        else
        {
            normalSum += (1 - rareProbability) * target;
            normalCount++;
        }

        // The means T and U are each multiplied by both counts, which cancel in the share, and so need no division.
        double rare = Math.Abs(rareSum) * normalCount, total = rare + (Math.Abs(normalSum) * rareCount);
        if (total > 0)
        {
            double share = rare / total;
            Value = share < clamp ? clamp : share > 1 - clamp ? 1 - clamp : share;
        }
    }

    /// <summary>Drops the means, which were gathered while the values were still wrong.</summary>
    public void Forget() => rareSum = normalSum = rareCount = normalCount = 0;
}

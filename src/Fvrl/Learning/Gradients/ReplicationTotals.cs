namespace Fvrl.Learning.Gradients;

/// <summary>
/// What one replication of a <see cref="ContrastReplicator{TState}"/> added up. Rewards are in the plan's unit. It is a
/// view of one array, which is what the runner carries.
/// </summary>
internal readonly record struct ReplicationTotals(double[] Sums)
{
    private const int Shared = 6, Each = 4;

    public ref double Reward => ref Sums[0];

    public ref double Time => ref Sums[1];

    /// <summary>The weighted magnitudes of the rewards.</summary>
    public ref double Magnitude => ref Sums[2];

    /// <summary>The squares of those.</summary>
    public ref double Squares => ref Sums[3];

    public ref double EndedPairs => ref Sums[4];

    public ref double TruncatedPairs => ref Sums[5];

    public static ReplicationTotals Empty(int contrasts) => new(new double[Shared + (Each * contrasts)]);

    /// <summary>A copy with every reward multiplied by a factor.</summary>
    public ReplicationTotals Scaled(double factor)
    {
        var scaled = new ReplicationTotals([.. Sums]);
        scaled.Reward *= factor;
        scaled.Magnitude *= factor;
        scaled.Squares *= factor * factor;
        for (int contrast = 0; contrast < (Sums.Length - Shared) / Each; contrast++)
        {
            scaled.RewardChange(contrast) *= factor;
        }

        return scaled;
    }

    /// <summary>A contrast's sum of stationary weight × change of policy × difference in reward.</summary>
    public ref double RewardChange(int contrast) => ref Sums[Shared + (Each * contrast)];

    /// <summary>The same for the difference in time.</summary>
    public ref double TimeChange(int contrast) => ref Sums[Shared + (Each * contrast) + 1];

    /// <summary>How many pairs the contrast started.</summary>
    public ref double Pairs(int contrast) => ref Sums[Shared + (Each * contrast) + 2];

    /// <summary>The events that those took.</summary>
    public ref double PairEvents(int contrast) => ref Sums[Shared + (Each * contrast) + 3];
}

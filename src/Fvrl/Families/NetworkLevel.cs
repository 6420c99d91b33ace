using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Families;

/// <summary>
/// A loss network's level, derived from its rates: the largest of several terms. All are on one scale, about −log of
/// the chance to be so high, so every rung holds a fair share of particles bound for each way of blocking that matters.
/// </summary>
internal sealed unsafe class NetworkLevel : Level
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly CapacityTerm[] capacityTerms;
    private readonly ThresholdTerm?[] thresholdTerms;
    private readonly Lazy<NetworkTable?> table;

    public NetworkLevel(LossNetwork network, double[] costs, NetworkDynamics dynamics)
    {
        LinkView[] links = [.. LinkView.Of(network, costs)];
        HeadStarts[] headStarts = [.. links.Select(link => new HeadStarts(link.Pool, link.Costs))];
        HeadStarts.Share(headStarts);
        capacityTerms = [.. links.SelectMany(
            (link, l) => CapacityTerm.Of(link.Pool, headStarts[l]).Select(term => link.Widen(term, costs.Length)))];
        thresholdTerms = new ThresholdTerm?[costs.Length];
        foreach ((LinkView link, HeadStarts own) in links.Zip(headStarts))
        {
            foreach ((int place, int c) in link.Classes.Index().Where(user => link.Costs[user.Index] > 0))
            {
                thresholdTerms[c] ??= ThresholdTerm.Of(link.Pool, place, own);
            }
        }

        // Other links and reserves bend the way by which a link fills, which its own terms do not know.
        IsComplete = network.IsPool;

        // A table's states are their own levels, so it suits only a level that runs alone.
        table = new(() => IsComplete ? NetworkTable.IfSmall(dynamics, At) : null);
    }

    /// <summary>The network's states in the order of this level, if they are few.</summary>
    public NetworkTable? Table => table.Value;

    public override LevelEvaluator CreateEvaluator() => new Evaluator(this);

    private float At(ReadOnlySpan<int> jobs)
    {
        float level = float.MinValue;
        foreach (CapacityTerm term in capacityTerms)
        {
            level = Math.Max(level, term.At(jobs));
        }

        for (int c = 0; c < jobs.Length; c++)
        {
            level = Math.Max(level, thresholdTerms[c]?.At(jobs[c]) ?? level);
        }

        return level;
    }

    [MethodImpl(Hot)]
    private void Write<T>(float* jobs, int stride, float* levels, int count)
        where T : struct, ISimd<T>
    {
        new Span<float>(levels, Simd.Blocks(count) * Simd.Block).Fill(float.MinValue);
        foreach (CapacityTerm term in capacityTerms)
        {
            Raise<T>(term, jobs, stride, levels, count);
        }

        for (int c = 0; c < thresholdTerms.Length; c++)
        {
            if (thresholdTerms[c] is { } term)
            {
                Raise<T>(term, jobs + (c * stride), levels, count);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Raise<T>(CapacityTerm term, float* first, nint stride, float* levels, int count)
        where T : struct, ISimd<T>
    {
        T offset = T.All(term.Offset);
        float[] weights = term.Weights;
        for (nint i = 0; i < count; i += T.Width)
        {
            T level = offset;
            float* jobs = first + i;
            foreach (float weight in weights)
            {
                level += T.Load(jobs) * T.All(weight);
                jobs += stride;
            }

            T.Store(levels + i, T.Max(level, T.Load(levels + i)));
        }
    }

    [MethodImpl(Hot)]
    private static void Raise<T>(ThresholdTerm term, float* counts, float* levels, int count)
        where T : struct, ISimd<T>
    {
        T usual = T.All(term.Usual), slope = T.All(term.Slope), curvature = T.All(term.Curvature);
        T offset = T.All(term.Offset);
        for (nint i = 0; i < count; i += T.Width)
        {
            T excess = T.Load(counts + i) - usual;
            T level = offset + (excess * (slope + (curvature * T.Max(excess, default))));
            T.Store(levels + i, T.Max(level, T.Load(levels + i)));
        }
    }

    private sealed class Evaluator(NetworkLevel level) : LevelEvaluator
    {
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            var network = (NetworkPopulation)states.Core;
            float* jobs = network.Jobs(0) + start;
            fixed (float* to = levels)
            {
                switch (Simd.Bits)
                {
                    case 512: level.Write<Simd512>(jobs, network.Stride, to, count); break;
                    case 256: level.Write<Simd256>(jobs, network.Stride, to, count); break;
                    default: level.Write<Simd128>(jobs, network.Stride, to, count); break;
                }
            }
        }

        public override float Evaluate(Population states, int index) =>
            level.At(((NetworkPopulation)states.Core).JobsOf(index));
    }
}

using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>A state, and the time or flux that it stands for.</summary>
internal sealed record Weighted(uint[] State, double Weight);

/// <summary>Statistics of weighted states.</summary>
internal static class WeightedStates
{
    public static double Mean(this IReadOnlyCollection<Weighted> sample, Term term)
    {
        var value = new Interpreter(term);
        return sample.Sum(each => each.Weight * value.At(each.State)) / sample.Sum(each => each.Weight);
    }

    public static double Median(this IReadOnlyCollection<Weighted> sample, Func<uint[], double> value)
    {
        (double[] values, double[] weights) =
            ([.. sample.Select(each => value(each.State))], [.. sample.Select(each => each.Weight)]);
        Array.Sort(values, weights);
        int at = 0;
        for (double left = (weights.Sum() / 2) - weights[0]; left > 0 && at < values.Length - 1;)
        {
            left -= weights[++at];
        }

        return values[at];
    }

    /// <summary>So many states of equal weight, by systematic resampling. Their total weight is the sample's.</summary>
    public static List<Weighted> Thin(this IReadOnlyCollection<Weighted> sample, int count)
    {
        double step = sample.Sum(each => each.Weight) / count, total = 0;
        var picked = new List<Weighted>();
        foreach (Weighted each in sample)
        {
            for (total += each.Weight; picked.Count < count && total > (picked.Count + 0.5) * step;)
            {
                picked.Add(each with { Weight = step });
            }
        }

        return picked;
    }
}

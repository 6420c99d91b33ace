using Fvrl.Exploration.Arithmetic;
using Fvrl.Random;

namespace Fvrl.Exploration.Processes;

/// <summary>
/// Draws from the first of several laws half of the time, and from the others equally. A path is weighted against the
/// whole mixture, so its weight is within a small factor of the least that any one of the laws would give it.
/// </summary>
internal static class Mixture
{
    public static int Pick(int laws, RandomStream random) =>
        laws == 1 ? 0 : Math.Max(0, random.Next(2 * (laws - 1)) - (laws - 2));

    /// <summary>The logarithm of a path's weight, from those of each law's density against the process's own.</summary>
    public static double WeightLn(ReadOnlySpan<double> densitiesLn)
    {
        if (densitiesLn.Length == 1)
        {
            return -densitiesLn[0];
        }

        LogSum sum = default;
        for (int i = 0; i < densitiesLn.Length; i++)
        {
            sum.Add(densitiesLn[i], i == 0 ? 0.5 : 0.5 / (densitiesLn.Length - 1));
        }

        return -sum.Ln;
    }
}

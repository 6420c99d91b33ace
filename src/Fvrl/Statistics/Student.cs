using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Fvrl.Statistics;

/// <summary>
/// Student's t law, however far out. Math.NET's quantile throws beyond 800, and takes any chance within 1e-12 of the
/// one wanted, so it is not used. The tool compiles this file too.
/// </summary>
internal static class Student
{
    // Where the degrees are 100 or more, and at least 25 z², two terms of the Cornish-Fisher series are right to five
    // digits, and far quicker than root finding.
    private const double ManyDegrees = 100, DegreesForEachSquare = 25;

    // The least chance that is told apart. Its quantile's square is still finite at one degree of freedom.
    private const double LeastChance = 1e-150;

    /// <summary>The standard errors in the half-width of an interval from at least two observations.</summary>
    public static double Factor(double confidence, long count) => Quantile(1 - confidence, count - 1);

    /// <summary>The value that |t| exceeds with a given chance, for at least one degree of freedom.</summary>
    public static double Quantile(double chance, double degrees)
    {
        double tail = Math.Max(chance, LeastChance) / 2, z = Math.Abs(Normal.InvCDF(0, 1, tail)), square = z * z;
        if (degrees >= Math.Max(ManyDegrees, DegreesForEachSquare * square))
        {
            double second = ((((5 * square) + 16) * square) + 3) / (96 * degrees * degrees);
            return z * (1 + ((square + 1) / (4 * degrees)) + second);
        }

        // Near the centre the tail cannot be told from a half, and the law is flat.
        const double Centre = 1e-4;
        if (z < Centre)
        {
            return (1 - chance) / 2 / StudentT.PDF(0, 1, degrees, 0);
        }

        // The quantile lies between the normal law's and Cauchy's. In logarithms the tail is nearly straight.
        double Excess(double logT) => Math.Log(Math.Max(Tail(Math.Exp(logT), degrees), double.Epsilon) / tail);
        return Math.Exp(Brent.FindRoot(Excess, Math.Log(z / 2), -Math.Log(tail), accuracy: 1e-13, maxIterations: 500));
    }

    /// <summary>The chance that Student's t is above |t|, which keeps its digits when tiny.</summary>
    public static double Tail(double t, double degrees) => t * t < 1
        ? (1 - SpecialFunctions.BetaRegularized(0.5, degrees / 2, t * t / (degrees + (t * t)))) / 2
        : SpecialFunctions.BetaRegularized(degrees / 2, 0.5, degrees / (degrees + (t * t))) / 2;
}

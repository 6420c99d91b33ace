using MathNet.Numerics.Distributions;

namespace Fvrl.Statistics;

/// <summary>Student's t interval for a mean.</summary>
internal static class Student
{
    // From here on, two terms of the Cornish-Fisher series are right to five digits, and far quicker than root finding.
    private const int ManyDegrees = 100;

    // MathNet seeks a quantile only this far out. Beyond it the tail is a power of t, to five digits.
    private const double FarOut = 800;

    /// <summary>The standard errors in the half-width of an interval from at least two observations.</summary>
    public static double Factor(double confidence, long count)
    {
        double degrees = count - 1, tail = (1 - confidence) / 2;
        if (degrees < ManyDegrees)
        {
            double farTail = StudentT.CDF(0, 1, degrees, -FarOut);
            return tail > farTail
                ? -StudentT.InvCDF(0, 1, degrees, tail)
                : FarOut * Math.Pow(farTail / tail, 1 / degrees);
        }

        double z = -Normal.InvCDF(0, 1, tail), square = z * z;
        return z
            * (1 + ((square + 1) / (4 * degrees)) + (((((5 * square) + 16) * square) + 3) / (96 * degrees * degrees)));
    }
}

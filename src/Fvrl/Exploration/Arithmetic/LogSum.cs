namespace Fvrl.Exploration.Arithmetic;

/// <summary>A sum of terms that are given by their logarithms, and may lie far outside a double's range.</summary>
internal struct LogSum
{
    private double largest, scaled;

    /// <summary>The logarithm of the sum.</summary>
    public readonly double Ln => largest + Math.Log(scaled);

    /// <summary>Adds <c>factor × exp(termLn)</c>.</summary>
    public void Add(double termLn, double factor = 1)
    {
        if (double.IsNegativeInfinity(termLn) || factor == 0)
        {
            return;
        }

        (largest, scaled) = scaled == 0 ? (termLn, factor)
            : termLn > largest ? (termLn, (scaled * Math.Exp(largest - termLn)) + factor)
            : (largest, scaled + (factor * Math.Exp(termLn - largest)));
    }
}

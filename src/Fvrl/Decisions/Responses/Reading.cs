using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Decisions.Responses;

/// <summary>What is known of the answer at one point.</summary>
/// <param name="Values">The constants, in the order of their ranges.</param>
/// <param name="Estimate">
/// Null if the model is not valid there. An exact answer has no error and no replications.
/// </param>
internal sealed record Reading(double[] Values, Estimate? Estimate)
{
    // Beyond this relative error, a ratio is far from normal in its logarithm.
    private const double MostErrorOfLog = 0.5;

    // Stands for the logarithm of the ratio of an infinite answer to a finite one.
    private const double Boundless = 1e6;

    public string? Error { get; init; }

    public bool IsExact { get; init; }

    /// <summary>Whether the run had a limit on its events besides the user's, and so might do better without.</summary>
    public bool IsCapped { get; init; }

    /// <summary>The standard errors in the interval's half-width, which also holds any allowance for bias.</summary>
    public double Errors { get; init; } = 1;

    /// <summary>Whether it rests on too few replications for the diagnostics to mean much.</summary>
    public bool IsFirstLook { get; init; }

    /// <summary>Whether it has an interval that passes the diagnostics.</summary>
    public bool IsSound => Estimate is { Status: RunStatus.Ok } && HasNumber;

    /// <summary>Whether it has a value, though perhaps a poor one. An event that was never seen counts as 0.</summary>
    public bool HasNumber => Estimate is { Value: not null } or { Status: RunStatus.Unseen, Replications: > 0 };

    /// <summary>The standard error as a share of the side that the precision applies to.</summary>
    public double RelativeError => Side(small: Estimate!.Complement is not null).RelativeError;

    /// <summary>Why it is not sound.</summary>
    public string Fault => Error ?? (Estimate!.Warnings is [var first, ..] ? first : "It has no estimate.");

    private double Value => Estimate!.Value ?? (Estimate.Complement is null ? 0 : 1);

    public static Reading Of(double[] values, ExactAnswer exact) => new(values, new Estimate
    {
        Status = exact.Doubt is null && !double.IsNaN(exact.Value) ? RunStatus.Ok : RunStatus.Unreliable,
        Value = double.IsNaN(exact.Value) ? null : exact.Value,
        Log10 = exact.Log10 > double.NegativeInfinity ? exact.Log10 : null,
        Low = exact.Value,
        High = exact.Value,
        StandardError = 0,
        RelativeError = 0,
        RelativeHalfWidth = 0,
        Warnings = exact.Doubt is null ? [] : [exact.Doubt],
    })
    { IsExact = true };

    /// <summary>Whether it has been checked, and has at most this relative error.</summary>
    public bool IsWithin(double error) => !IsFirstLook && RelativeError <= error;

    /// <summary>
    /// By what share this answer is above another: the logarithm of their ratio, which is nearly linear in a capacity,
    /// where there is one. Probabilities near 1 are compared by their small sides.
    /// </summary>
    public Measured Over(Reading other)
    {
        bool small = (Estimate!.Complement ?? other.Estimate!.Complement) is not null
            && Value is >= 0.5 and <= 1 && other.Value is >= 0.5 and <= 1;
        (Magnitude own, Magnitude theirs) = (Side(small), other.Side(small));
        double largest = Math.Max(own.Ln, theirs.Ln);
        if (double.IsInfinity(largest))
        {
            return new Measured(
                own.Ln == theirs.Ln ? 0 : Boundless * (own.Ln > theirs.Ln ? own.Sign : -theirs.Sign), 0);
        }

        if (own.Sign == theirs.Sign && Math.Max(own.RelativeError, theirs.RelativeError) < MostErrorOfLog)
        {
            return new Measured(own.Sign * (own.Ln - theirs.Ln), double.Hypot(own.RelativeError, theirs.RelativeError));
        }

        (double first, double second) = (Math.Exp(own.Ln - largest), Math.Exp(theirs.Ln - largest));
        return new Measured(
            (own.Sign * first) - (theirs.Sign * second),
            double.Hypot(first * own.RelativeError, second * theirs.RelativeError));
    }

    // The answer, or with `small` the answer minus 1, taken from the complement where that keeps more digits.
    private Magnitude Side(bool small)
    {
        Estimate found = small ? Estimate!.Complement ?? Estimate! : Estimate!;
        double error = found.RelativeHalfWidth / Errors ?? (found.Log10 is null ? 0 : 1);
        if (small && Estimate!.Complement is null)
        {
            return Value < 1 ? new(-1, Math.Log(1 - Value), error * Value / (1 - Value)) : Magnitude.Zero;
        }

        double value = small ? -(found.Value ?? 0) : Value;
        return (found.Log10 * Math.Log(10) ?? Math.Log(Math.Abs(value))) is var ln && double.IsNegativeInfinity(ln)
            ? Magnitude.Zero
            : new(double.IsNegative(value) ? -1 : 1, ln, error);
    }

    private readonly record struct Magnitude(int Sign, double Ln, double RelativeError)
    {
        public static Magnitude Zero => new(0, double.NegativeInfinity, 0);
    }
}

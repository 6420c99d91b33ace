namespace Fvrl.Decisions;

/// <summary>A model's answer at one point, from a solver or a formula.</summary>
/// <param name="Value">The nearest double, or NaN with a <see cref="Doubt"/> if the solver could not find it.</param>
public sealed record ExactAnswer(double Value)
{
    /// <summary>
    /// The decimal logarithm of the magnitude. Give it for a value that may be beyond a double's range.
    /// </summary>
    public double Log10 { get; init; } = Math.Log10(Math.Abs(Value));

    /// <summary>Why the value cannot be trusted, such as an iteration that has not converged; or null.</summary>
    public string? Doubt { get; init; }
}

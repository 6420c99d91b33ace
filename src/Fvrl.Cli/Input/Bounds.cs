using Fvrl.Models;

namespace Fvrl.Cli.Input;

/// <summary>The finite numbers that a key or an option takes.</summary>
/// <param name="Holds">The test.</param>
/// <param name="Wording">What follows "it must be".</param>
internal sealed record Bounds(Func<double, bool> Holds, string Wording)
{
    public static Bounds Any => new(_ => true, "a finite number");

    public static Bounds Positive => new(value => value > 0, "a positive number");

    public static Bounds NotNegative => new(value => value >= 0, "a number that is 0 or more");

    public static Bounds Probability => Between(0, 1);

    public static Bounds Rate =>
        new(
            value => value >= Limits.SmallestRate && value <= Limits.LargestRate,
            "a positive number, from 1e-100 to 1e100");

    public static Bounds Cost => new(value => value >= 0 && value <= Limits.Cost, "from 0 to 1e290");

    /// <summary>Both ends are allowed.</summary>
    public static Bounds Between(double least, double most) =>
        new(value => value >= least && value <= most, $"from {Plain.Number(least)} to {Plain.Number(most)}");

    /// <summary>Returns the value, or throws a <see cref="FormatException"/> whose message follows its name.</summary>
    public double Check(double value) => double.IsFinite(value) && Holds(value)
        ? value
        : throw new FormatException($"is {Plain.Number(value, 15)}; it must be {Wording}.");
}

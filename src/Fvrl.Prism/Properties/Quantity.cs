using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Properties;

/// <summary>A part of a property whose value in a state depends on other states. A term reads it as an input.</summary>
internal abstract record Quantity(Place Place);

internal enum PathKind
{
    /// <summary>The chance of the goal within the times, through allowed states.</summary>
    Until,

    /// <summary>The chance that the first transition comes within the times, and leads to the goal.</summary>
    Next,

    /// <summary>The long-run share of the time in the goal.</summary>
    Share,
    LongRunReward,
    TimeUntil,
    RewardUntil,
    RewardUpTo,
    RewardAt,
}

/// <summary>What an operator asks of the paths from a state.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Kind">What it asks.</param>
/// <param name="Allowed">True where it names no such condition.</param>
/// <param name="Goal">False where it names none.</param>
internal sealed record PathQuantity(Place Place, PathKind Kind, Checked Allowed, Checked Goal) : Quantity(Place)
{
    public double From { get; init; }

    public double To { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it is one minus that chance.</summary>
    public bool IsNegated { get; init; }

    public Reward? Reward { get; init; }

    public bool IsChance => Kind is PathKind.Until or PathKind.Next or PathKind.Share;

    /// <summary>Whether a path is over as soon as it comes to the goal.</summary>
    public bool EndsAtGoal =>
        Kind is PathKind.TimeUntil or PathKind.RewardUntil || (Kind == PathKind.Until && From == 0);
}

/// <summary>Whether a value meets a bound: 1 or 0.</summary>
internal sealed record BoundQuantity(Place Place, Checked Value, Bound Bound) : Quantity(Place);

/// <summary>A summary of a value over the states in which a condition holds.</summary>
internal sealed record FilterQuantity(Place Place, string Kind, Checked Value, Checked States) : Quantity(Place);

/// <summary>A bound on a value, as in <c>P&lt;1e-9</c>.</summary>
internal sealed record Bound(double Threshold, bool IsUpper, bool IsStrict)
{
    // A solution this near the threshold differs from it only by rounding.
    private const double Rounding = 1e-12;

    public static Bound Of(Token relation, double threshold) =>
        new(threshold, relation.Text[0] == '<', relation.Text.Length == 1);

    public Bound Opposite => new(Threshold, !IsUpper, !IsStrict);

    public bool Admits(double value) => !double.IsNaN(value) && AdmitsOrder(value.CompareTo(Threshold));

    /// <summary>Whether an exact value meets it. Chances of 0 and 1 are told from those that round to them.</summary>
    public bool Admits(Solved value) =>
        Threshold == 0 && value.Ln > double.NegativeInfinity ? AdmitsOrder(double.IsNegative(value.Value) ? -1 : 1)
        : Threshold == 1 && value.ComplementLn is { } rest ? AdmitsOrder(rest > double.NegativeInfinity ? -1 : 0)
        : Admits(Math.Abs(value.Value - Threshold) <= Rounding * Math.Abs(Threshold) ? Threshold : value.Value);

    private bool AdmitsOrder(int order) => order == 0 ? !IsStrict : order < 0 == IsUpper;
}

/// <summary>An exact value, which may lie beyond a double's range.</summary>
/// <param name="Value">The nearest double.</param>
/// <param name="Ln">The natural logarithm of its magnitude.</param>
/// <param name="ComplementLn">For a chance above one half, that of one minus it.</param>
internal readonly record struct Solved(double Value, double Ln, double? ComplementLn = null) : IComparable<Solved>
{
    public static Solved Of(double value) => new(value, Math.Log(Math.Abs(value)));

    public static Solved Of(bool truth) => Of(truth ? 1 : 0);

    public static Solved Difference(double gainsLn, double lossesLn)
    {
        (double top, double low) = (Math.Max(gainsLn, lossesLn), Math.Min(gainsLn, lossesLn));
        double ln = double.IsInfinity(top) ? top : top + Math.Log(1 - Math.Exp(low - top));
        return new Solved(lossesLn > gainsLn ? -Math.Exp(ln) : Math.Exp(ln), ln);
    }

    public int CompareTo(Solved other) =>
        (Value, double.IsNegative(Value) ? -Ln : Ln, -ComplementLn)
            .CompareTo((other.Value, double.IsNegative(other.Value) ? -other.Ln : other.Ln, -other.ComplementLn));
}

/// <summary>A property that has passed the type checker.</summary>
/// <param name="Root">Its value. Input number <c>Chain.Words + k</c> is quantity k.</param>
/// <param name="Quantities">Each reads only those before it.</param>
/// <param name="Transitions">The model.</param>
internal sealed record Property(Checked Root, IReadOnlyList<Quantity> Quantities, Transitions Transitions)
{
    public Chain Chain => Transitions.Chain;

    /// <summary>The quantity that a term is, as a number or as a truth; or null.</summary>
    public Quantity? QuantityOf(Term term) => term switch
    {
        { Op: Op.Input } when term.Value >= Chain.Words => Quantities[(int)term.Value - Chain.Words],
        { Op: Op.Less, B.Op: Op.Input } when term.A.Is(PropertyBinder.Truth) && QuantityOf(term.B) is { } inner
            && inner is BoundQuantity or FilterQuantity { Value.Type: DataType.Bool, Kind: not "count" } => inner,
        _ => null,
    };

    /// <summary>The inputs of some terms that are quantities.</summary>
    public Term[] InputsOf(params Term[] terms) =>
        [.. Term.Walk(terms).Where(term => term.Op == Op.Input && term.Value >= Chain.Words)];

    /// <summary>A value that is compared with a constant, and the bound; or else the whole, with no bound.</summary>
    public (Checked Value, Bound? Bound) Split(Checked whole)
    {
        Checked Part(Term term, DataType type = DataType.Double) => whole with { Type = type, Value = term };
        return whole.Value switch
        {
            var term when QuantityOf(term) is BoundQuantity bounded => (bounded.Value, bounded.Bound),
            { Op: Op.Not } not when Split(Part(not.A, DataType.Bool)) is (var value, { } bound) =>
                (value, bound.Opposite),
            var term when QuantityOf(term) is not null || InputsOf(term).Length == 0 => (whole, null),
            { Op: Op.Less or Op.AtMost, B.IsConstant: true } below =>
                (Part(below.A), new Bound(below.B.Value, IsUpper: true, below.Op == Op.Less)),
            { Op: Op.Less or Op.AtMost, A.IsConstant: true } above =>
                (Part(above.B), new Bound(above.A.Value, IsUpper: false, above.Op == Op.Less)),
            _ => (whole, null),
        };
    }
}

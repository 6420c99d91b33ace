namespace Fvrl.Prism;

/// <summary>What a <see cref="PrismProblem"/> asks.</summary>
public enum PrismProblemKind
{
    /// <summary>
    /// The chance of being in the goal at some time from <c>From</c> to <c>To</c>, and allowed until then.
    /// </summary>
    Chance,

    /// <summary>One minus that.</summary>
    Miss,

    /// <summary>The mean reward until the goal; infinite if a path may never get there.</summary>
    RewardUntil,

    /// <summary>The mean reward up to the time <c>To</c>.</summary>
    RewardUpTo,

    /// <summary>The mean reward of the state at the time <c>To</c>.</summary>
    RewardAt,

    /// <summary>The long-run average reward.</summary>
    LongRun,
}

/// <summary>
/// One numerical problem of a property, on a chain whose states have been listed. The solver that is passed to
/// <see cref="PrismQuery.Solve"/> gives the natural logarithm of its answer from each of the <see cref="Origins"/>.
/// </summary>
public sealed class PrismProblem
{
    internal PrismProblem()
    {
    }

    /// <summary>What is asked.</summary>
    public PrismProblemKind Kind { get; internal init; }

    /// <summary>The transitions, here with their self-loops, and the rewards, none of which is negative.</summary>
    public PrismChain Chain { get; internal init; } = null!;

    /// <summary>Whether time passes in steps.</summary>
    public bool IsDiscrete { get; internal init; }

    /// <summary>The states whose answers are wanted.</summary>
    public ReadOnlyMemory<int> Origins { get; internal init; }

    /// <summary>For each state, whether a path may pass through it.</summary>
    public ReadOnlyMemory<bool> Allowed { get; internal init; }

    /// <summary>For each state, whether it is in the goal.</summary>
    public ReadOnlyMemory<bool> Goal { get; internal init; }

    /// <summary>The time from which the goal counts.</summary>
    public double From { get; internal init; }

    /// <summary>The last time, which may be infinite.</summary>
    public double To { get; internal init; }
}

/// <summary>A property's exact value.</summary>
public sealed class PrismAnswer
{
    internal PrismAnswer()
    {
    }

    /// <summary>
    /// The nearest double, which may be infinite. For a bound it is the value that is compared, and for any other truth
    /// 1 or 0. Of several initial states it is the first's, or the one that is worst for a bound.
    /// </summary>
    public double Value { get; internal init; }

    /// <summary>The decimal logarithm of the value's magnitude.</summary>
    public double Log10 { get; internal init; }

    /// <summary>For a probability above one half, the decimal logarithm of one minus it.</summary>
    public double? ComplementLog10 { get; internal init; }

    /// <summary>For a truth, whether it holds in every initial state.</summary>
    public bool? Holds { get; internal init; }

    /// <summary>The least and the greatest value, over several initial states or by a range filter.</summary>
    public (double Least, double Most)? Range { get; internal init; }

    /// <summary>How many states were listed.</summary>
    public int States { get; internal init; }

    /// <summary>How many transitions were.</summary>
    public int Transitions { get; internal init; }

    /// <summary>What the user should know, and what a print filter shows.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

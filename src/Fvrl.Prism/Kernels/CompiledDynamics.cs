using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>A PRISM model's step, behind the contract that every estimator takes.</summary>
/// <param name="step">The compiled event.</param>
/// <param name="relevant">The variables that can affect the reward.</param>
internal sealed class CompiledDynamics(StepKernel step, Variable[] relevant) : Dynamics
{
    // The bound of a variable with more bits is a formality, and says little of what can be earned.
    private const int BitsOfARealBound = 12;

    private readonly ConditionalWeakTable<Level, CompiledSieve.Kernels> sieves = [];

    public Chain Chain => step.Chain;

    public StepKernel Step => step;

    public Variable[] Relevant => relevant;

    /// <summary>What the survey holds against a run, given its events and its interval's half-width.</summary>
    public Func<long, double, string?>? Objections { get; init; }

    /// <summary>What more it holds against a run that does not climb the level.</summary>
    public Func<long, double, string?>? PlainObjections { get; init; }

    /// <summary>What of that it holds against paths with a deadline, given whether the run climbs.</summary>
    public Func<long, double, bool, string?>? PassingObjections { get; init; }

    /// <summary>What the survey has proved of the long run.</summary>
    public (bool EarnsNothing, Rhythm? Rhythm) Proved { get; init; }

    public override bool EarnsNothing => Proved.EarnsNothing;

    // Stages add steps of their own.
    public override Rhythm? Rhythm => step.IsStaged ? null : Proved.Rhythm;

    public override string? ExactAdvice => AdviceOn(Chain);

    public override bool HasKnownVisits => true;

    public override HoldingLaw Holding => Chain.IsContinuous ? HoldingLaw.Exponential : HoldingLaw.Geometric;

    public override bool IsNonNegative => step.Reward.Rate.Range.Low >= 0;

    public override double? LargestRewardRate { get; } = LargestRateOf(step.Reward);

    public override bool HasUnboundedNumbers => Chain.Variables.Any(variable => variable.Bits == 32);

    // Some tens of operations take a nanosecond, and sorting the particles costs as much as a small kernel.
    public override double EventsOfFewMilliseconds => 1e8 / Math.Max(300, step.Kernel.Operations);

    public override string ObservableName(int index) => relevant[index].Name;

    public static string? AdviceOn(Chain chain) => chain.Variables.Any(variable => variable.Bits == 32) ? null
        : chain.Variables.Sum(variable => Math.Log(1.0 + variable.High - variable.Low)) <= Math.Log(PrismLimits.States)
        ? "The exact solver gives the answer."
        : FormattableString.Invariant($"The exact solver takes an instance of up to {PrismLimits.States:N0} states.");

    public static double? LargestRateOf(Reward reward) => reward.Rate.Range.IsKnown
        && Term.VariablesOf(reward.Parts.Select(part => part.Rate)).All(variable => variable.Bits <= BitsOfARealBound)
        ? reward.Rate.Range.Magnitude
        : null;

    public override Dynamics Unstaged() => step.IsStaged
        ? new CompiledDynamics(Chain.Work(() => Staging.None.Compile(step.Transitions, step.Reward)), relevant)
        : this;

    public override Population CreatePopulation(Level level) =>
        step.IsStaged ? new StagedPopulation(this, level) : new CompiledPopulation(this, level);

    /// <summary>The code of a sieve on a level, if this model, that level and the processor allow one.</summary>
    public CompiledSieve.Kernels? SieveOn(Level level) =>
        step.Quiet is { } quiet && level is TermLevel { Quiet: { } value }
            ? sieves.GetValue(
                level, _ => Chain.Work(() => CompiledSieve.Kernels.Of(quiet, step.DrawWords.Length, value))!)
            : null;

    public override string? Objection(long events, double halfWidth) => Objections?.Invoke(events, halfWidth);

    public override string? PassingObjection(long events, double halfWidth, bool climbs) =>
        PassingObjections?.Invoke(events, halfWidth, climbs);

    public override string? PlainObjection(long events, double halfWidth) =>
        Objection(events, halfWidth) ?? PlainObjections?.Invoke(events, halfWidth);
}

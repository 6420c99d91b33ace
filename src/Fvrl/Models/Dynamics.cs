namespace Fvrl.Models;

/// <summary>
/// How a system moves: a batch of states steps, and each step tells the time and the reward of the visit that it ends.
/// It knows neither what is asked nor which states are promising. Immutable, and safe to share between threads.
/// </summary>
internal abstract class Dynamics
{
    /// <summary>The level of a particle that has ended one attempt and not begun the next: below every other.</summary>
    public const float LevelBetweenAttempts = float.MinValue;

    /// <summary>
    /// Whether a visit's time and reward depend on the state alone, and not on the transition drawn from it.
    /// </summary>
    public virtual bool HasKnownVisits => false;

    /// <summary>How a visit's true length follows from its time.</summary>
    public virtual HoldingLaw Holding => HoldingLaw.Exponential;

    /// <summary>The most that one unit of time can earn, in magnitude, where that is known.</summary>
    public virtual double? LargestRewardRate => null;

    /// <summary>Whether no reward is negative, so that an interval can be cut at zero.</summary>
    public virtual bool IsNonNegative => false;

    /// <summary>Whether there is known to be one state only, so that any run gives the exact answer.</summary>
    public virtual bool HasOneState => false;

    /// <summary>Whether the long-run reward is proved to be 0. The standing objection then says why.</summary>
    public virtual bool EarnsNothing => false;

    /// <summary>The chain's period, where any run is known to meet all that can happen.</summary>
    public virtual Rhythm? Rhythm => null;

    /// <summary>A sentence that points to the exact solver, or null if that would not take the model.</summary>
    public virtual string? ExactAdvice => null;

    /// <summary>The length, on the user's clock, of one unit of the time that visits are measured in.</summary>
    public virtual double TimeUnit => 1;

    /// <summary>
    /// The steps in which the slowest part relaxes, where that is known. A part may be so slow that a pilot would never
    /// see it move.
    /// </summary>
    public virtual double SlowestSteps => 0;

    /// <summary>
    /// Whether <see cref="Population.StepOne"/> turns draws of its stream into steps that nothing else knows the law
    /// of. The pilot then forces those draws, to find steps too rare to be drawn.
    /// </summary>
    public virtual bool DrawsFromStream => false;

    /// <summary>Whether some number has no bound, so that a climb along it may end in an overflow.</summary>
    public virtual bool HasUnboundedNumbers => false;

    /// <summary>
    /// How many states take as long to step as a call does in itself, where calls are dear; otherwise 0. See
    /// <see cref="Population.DrawAhead"/>.
    /// </summary>
    public virtual int CallCost => 0;

    /// <summary>
    /// About how many events take a few milliseconds, where they are stepped in vectors; otherwise 0. A replication of
    /// fewer has swarms too small to fill those.
    /// </summary>
    public virtual double EventsOfFewMilliseconds => 0;

    /// <summary>What the user calls one of the numbers that <see cref="Population.Observables"/> counts.</summary>
    public virtual string ObservableName(int index) => FormattableString.Invariant($"state[{index}]");

    /// <summary>The same dynamics with no move taken in stages, so that each step is one of the model's own.</summary>
    public virtual Dynamics Unstaged() => this;

    /// <summary>
    /// If the process is a row of independent attempts, the usual steps in one. It then needs no warm-up, since any
    /// whole number of attempts is a fair sample.
    /// </summary>
    public virtual long? AttemptSteps => null;

    /// <summary>
    /// How many of the last observables tell an attempt's time. They are learned from, and not climbed.
    /// </summary>
    public virtual int ClockNumbers => 0;

    /// <summary>What is known of where paths toward a goal can go.</summary>
    public PathFacts PathFacts { get; init; }

    /// <summary>Makes an empty population, for one thread, that keeps its states' levels up to date.</summary>
    public abstract Population CreatePopulation(Level level);

    /// <summary>
    /// Says why a run of so many events cannot support an interval of this half-width, or null if no reason is known. A
    /// sample cannot show a transition that it never took, but the rates can.
    /// </summary>
    public virtual string? Objection(long events, double halfWidth) => null;

    /// <summary>The same for a method that does not climb the level, and so is not led to any rare move.</summary>
    public virtual string? PlainObjection(long events, double halfWidth) => Objection(events, halfWidth);

    /// <summary>Either of those for paths that end at a deadline, which no trap can hold for ever.</summary>
    public virtual string? PassingObjection(long events, double halfWidth, bool climbs) =>
        climbs ? Objection(events, halfWidth) : PlainObjection(events, halfWidth);

    /// <summary>The chances that the paper's appendix D sizes its estimator from, for a queue.</summary>
    public virtual SizingChances? ChancesFor(AbsorptionSet absorption) => null;
}

using Fvrl.Random;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>Computes one replication from its stream, counting every transition on the meter.</summary>
internal delegate Replication Replicator(RandomStream random, EventMeter meter);

/// <summary>A reason not to trust an interval, with what to try.</summary>
/// <param name="Message">For the user.</param>
/// <param name="IsLasting">True if more replications cannot remove it, so that the run may as well stop.</param>
internal sealed record Doubt(string Message, bool IsLasting);

/// <summary>
/// What the <see cref="Runner"/> runs: a pilot that makes a plan, then independent replications of it.
/// </summary>
/// <typeparam name="TPlan">
/// Plain data that survives a trip through JSON, since checkpoints and shares store it. Older plans must stay readable,
/// and the members that take a tally must still understand them and their replications' details. Only
/// <see cref="CreateReplicator"/> never sees one from another <see cref="Numerics.Revision"/>.
/// </typeparam>
internal abstract class Experiment<TPlan>
    where TPlan : class
{
    /// <summary>The method's name in checkpoints and shares. Once released, it never changes.</summary>
    public virtual string SavedName => GetType().Name;

    /// <summary>Whether the answer cannot be negative, so that its interval is cut at zero.</summary>
    public virtual bool IsNonNegative => false;

    /// <summary>Whether replications that all agree show an exact answer, rather than a variation never seen.</summary>
    public virtual bool MayBeConstant => false;

    /// <summary>What to try when nothing was seen.</summary>
    public virtual string UnseenAdvice => "Try a larger budget.";

    /// <summary>
    /// Makes the plan, from the pilot's streams and event budget alone: never from the clock or the precision.
    /// </summary>
    public abstract TPlan Plan(Pilot pilot);

    /// <summary>
    /// Takes up a saved plan in place of a pilot, before anything else is asked about it. The work counts toward the
    /// time, but not the events: the first attempt has paid for it.
    /// </summary>
    public virtual void Recall(TPlan plan, EventMeter meter)
    {
    }

    /// <summary>
    /// Makes one thread's replicator. It may keep scratch space, but no replication may affect the next.
    /// </summary>
    public abstract Replicator CreateReplicator(TPlan plan);

    /// <summary>The groups in which a plan's replications are computed, or null for one at a time.</summary>
    public virtual ReplicationGroups? Groups(TPlan plan) => null;

    /// <summary>
    /// The tally that the answer and its interval are read from. An answer that is not linear in its replications
    /// corrects it here. Doing so twice changes nothing.
    /// </summary>
    public virtual Tally View(TPlan plan, Tally tally) => tally;

    /// <summary>
    /// A bound on a known bias, in the answer's units. It widens the interval, and counts against the precision.
    /// </summary>
    public virtual double Allowance(TPlan plan, Tally tally) => 0;

    /// <summary>
    /// Why the replications do not estimate the answer at all, as when the chain has no long run; or null. The result
    /// then has this cause and no number. The tally may be empty, and a plan that is flawed even so is not run.
    /// </summary>
    public virtual (RunStatus Status, string Cause)? FindFlaw(TPlan plan, Tally tally) => null;

    /// <summary>Whether an answer that is read from the details is precise enough, as the ratio must also be.</summary>
    public virtual bool IsPrecise(Tally tally, RunSettings settings) => true;

    /// <summary>The experiment's own diagnostics, on a tally of at least two replications.</summary>
    public virtual Doubt? Examine(TPlan plan, Tally tally, double halfWidth) => null;

    /// <summary>
    /// A relative error that the sample is too small to rule out, such as that of an outcome never drawn. It is added
    /// to the standard error in quadrature.
    /// </summary>
    public virtual double Resolution(TPlan plan, Tally tally) => 0;

    /// <summary>
    /// After a lasting doubt, a plan that may do better, or null. The work so far then counts as pilot.
    /// </summary>
    public virtual TPlan? Refine(TPlan plan, Tally tally, long eventsLeft) => null;
}

using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Levels;

/// <summary>
/// What a pilot may borrow from the plan of the same system with other constants: the size of a replication, the
/// warm-up, and a learned network. Each is tried before it is taken. The survey, the climbs that cross-check the level
/// and the rungs are always this model's own, since a small change of a constant can open another way to the event.
/// </summary>
/// <param name="neighbour">The plan.</param>
/// <param name="ratesAreKnown">
/// Whether a survey looks for slow regimes, which otherwise only a long watch finds.
/// </param>
internal sealed class NeighbourStart(LadderPlan neighbour, bool ratesAreKnown)
{
    // Errors would add up along a line of neighbours, so every tenth is planned afresh.
    private const int MostBorrowings = 9;

    // Too few to size a plan, but enough to show one that is far too small.
    private const int Trials = 4;

    // The variance of so few exceeds this many times the true one in 3% of trials.
    private const double MostExcess = 3;

    // Ladders are alike if their heights, and the events of a particle, are within this factor.
    private const double Likeness = 1.5;

    // A borrowed network is kept until its work is this many times what it was where it was learned.
    private const double MostDecay = 2;

    public long? WarmUp => ratesAreKnown && MayLendSize ? neighbour.WarmUp : null;

    private bool MayLendSize => neighbour is { Borrowings: < MostBorrowings, IsCramped: false, Work: > 0 };

    /// <summary>A start from an estimate's plan, or null if it has none that is sound.</summary>
    public static NeighbourStart? From(Estimate? estimate, bool ratesAreKnown) =>
        estimate?.PlanForNeighbours is LadderPlan { Doubt: null, IsSuspect: false } plan
            ? new(plan, ratesAreKnown)
            : null;

    /// <summary>A plan at the neighbour's size, or null if it needs a full trial.</summary>
    /// <param name="model">The model, with the plan's level.</param>
    /// <param name="plan">The plan, as its rungs were found.</param>
    /// <param name="pilot">The run's pilot.</param>
    /// <param name="mostWork">The work above which a trial has more to decide than the size.</param>
    public PlanTrial? Size(Model model, LadderPlan plan, Pilot pilot, double mostWork)
    {
        // A replication's variance is a sum over its rungs, and so are its events.
        double height = (double)plan.Rungs.Length / neighbour.Rungs.Length, work = neighbour.Work * height * height;
        if (!MayLendSize || plan.Doubt is not null || neighbour.Training is not null || work > mostWork
            || !IsNearOne(height) || !IsNearOne(EventsOfParticle(plan) / EventsOfParticle(neighbour)))
        {
            return null;
        }

        LadderPlan sized = plan.Scaled(
            height * neighbour.Chains * neighbour.Steps / ((double)plan.Chains * plan.Steps),
            height * MeanParticles(neighbour) / MeanParticles(plan));

        // A replication that is large only to repay its overhead need not grow with the ladder.
        double needed = Math.Max(Calibration.LeastEvents(model), work / Calibration.WantedVariance);
        double share = needed / (((double)sized.Chains * sized.Steps) + sized.RungEvents);
        sized = share < 1 ? sized.Scaled(share, share) : sized;
        if (4 * Trials * sized.Events() > pilot.Meter.Remaining)
        {
            return null;
        }

        var tally = new Tally();
        pilot.Try(() => new LadderReplicator(model, sized).Run, Trials, Lockstep.Groups(model, sized))
            .ForEach(tally.Add);
        double deviation = tally.Deviation / Math.Abs(tally.Ratio);
        bool isSound = tally.Hits == Trials && tally.Details[LadderReplicator.Abandoned] == 0
            && deviation * deviation < MostExcess * Calibration.WantedVariance;
        LadderPlan borrowed = sized with { Borrowings = neighbour.Borrowings + 1 };
        return isSound ? new PlanTrial(model, borrowed, IsSettled: true, work).Having(tally) : null;
    }

    /// <summary>The neighbour's network joined with this model's own levels; null if it has none that fits.</summary>
    public LevelRecipe? Network(CandidateClimbs climbs) =>
        neighbour is { Training.IsUsed: true, Level.Parts: [{ Network: not null } learned, ..] }
        && learned.Features.All(feature => feature >= 0
            ? feature < climbs.Mixing.Observables
            : FeatureRows.OwnLevel - feature <= climbs.Model.BroadLevels.Count)
        && climbs.Climb(learned) is { HasRungs: true, Ascent.HasEarned: true } climbed
            ? LevelJoiner.Join(climbed, climbs)
            : null;

    /// <summary>The trial of that network, if training afresh is unlikely to do better.</summary>
    public PlanTrial? Accept(PlanTrial borrowed, PlanTrial unlearned) =>
        borrowed.IsSettled && borrowed.Beats(unlearned)
        && borrowed.Work < MostDecay * neighbour.Training!.Rounds.Min(round => round.Work)
            ? borrowed with { Plan = borrowed.Plan with { Training = neighbour.Training } }
            : null;

    private static bool IsNearOne(double ratio) => ratio is >= 1 / Likeness and <= Likeness;

    private static double MeanParticles(LadderPlan plan) => plan.Rungs.Average(rung => rung.Particles);

    private static double EventsOfParticle(LadderPlan plan) => plan.RungEvents / plan.Rungs.Sum(rung => rung.Particles);
}

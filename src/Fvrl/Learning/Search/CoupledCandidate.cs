using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Search;

/// <summary>Other thresholds, and the coupled pairs that compare them with the present ones.</summary>
internal sealed class CoupledCandidate(int[] thresholds, int damping) : Candidate(thresholds)
{
    public ContrastTally Tally { get; } = new();

    /// <summary>The pairs that are started at each visit to a state where the two policies differ.</summary>
    public double Rate { get; set; }

    /// <summary>The mean events of a pair and its copies: a guess, until some have been seen.</summary>
    public double EventsPerPair { get; private set; } = 40;

    /// <inheritdoc cref="Continuation.Damping"/>
    public int Damping { get; private set; } = damping;

    /// <summary>Takes in a round. Pairs that took more than so many events each are damped from then on.</summary>
    public void Add(ReplicationTotals[] round, int contrast, double mostEvents)
    {
        Array.ForEach(round, totals => Tally.Add(totals, contrast, Rate));
        double events = (EventsPerPair + round.Sum(totals => totals.PairEvents(contrast))) / (1 + round.Sum(
            totals => totals.Pairs(contrast)));
        Damping += events > mostEvents ? 1 + Math.ILogB(events / mostEvents) : 0;
        EventsPerPair = Math.Min(events, mostEvents);
    }

    public static double[] Theta(IEnumerable<int> thresholds) => [.. thresholds.Select(threshold => threshold - 1.0)];
}

/// <summary>
/// The performance difference formula, which is exact for a step of any size: g′ − g = Σₓ p(x) Σₐ (π′ − π)(a | x) Q′(x,
/// a). The weights p are those of the present thresholds, so one walk serves every candidate; the pairs follow the
/// candidate.
/// </summary>
internal sealed class CandidateReplicator<TState> : ContrastReplicator<TState>
{
    private readonly Disagreement[][] disagreements;

    public CandidateReplicator(
        Driver<TState> driver,
        int[] present,
        SplittingPlan<TState> plan,
        IReadOnlyList<CoupledCandidate> candidates,
        double events)
        : base(driver, CoupledCandidate.Theta(present), plan, candidates.Count, events / Math.Max(1, candidates.Count))
    {
        disagreements = [.. present.Select((threshold, jobClass) => candidates
            .Select((candidate, contrast) => new Disagreement(
                contrast,
                Math.Min(threshold, candidate.Point[jobClass]),
                Math.Max(threshold, candidate.Point[jobClass]),
                Math.Sign(candidate.Point[jobClass] - threshold),
                candidate.Rate,
                new Continuation(CoupledCandidate.Theta(candidate.Point), candidate.Damping)))
            .Where(disagreement => disagreement.Sign != 0).OrderBy(disagreement => disagreement.From).ToArray())];
    }

    protected override void Arrive(TState state, int tier, RandomStream random, EventMeter meter)
    {
        int asking = Driver.Asking(state);
        if ((uint)asking >= disagreements.Length)
        {
            return;
        }

        int jobs = Driver.Jobs(state, asking);
        foreach (Disagreement disagreement in disagreements[asking])
        {
            if (jobs < disagreement.From)
            {
                return;
            }

            (int due, double weight) =
                jobs < disagreement.To ? Due(disagreement.Contrast, disagreement.Rate, random) : (0, 0);
            for (; due > 0; due--)
            {
                (double reward, double time) =
                    Compare(disagreement.Contrast, (state, tier), action: 1, disagreement.Continuation, random, meter);
                Totals.RewardChange(disagreement.Contrast) += disagreement.Sign * reward * weight;
                Totals.TimeChange(disagreement.Contrast) += disagreement.Sign * time * weight;
            }
        }
    }

    // From so many jobs of a class up to but not including so many, a candidate admits (+1) or refuses (-1) where the
    // present thresholds do the opposite.
    private sealed record Disagreement(
        int Contrast, int From, int To, int Sign, double Rate, Continuation Continuation);
}

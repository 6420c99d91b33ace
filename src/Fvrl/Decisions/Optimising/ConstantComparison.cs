using Fvrl.Learning;
using Fvrl.Learning.Search;
using Fvrl.Running;

namespace Fvrl.Decisions.Optimising;

/// <summary>
/// Compares a model's constants with their neighbours by independent estimates, each only as precise as its comparison
/// needs. The estimates outlive the step. A candidate is held against the leader, which is the point that would be the
/// answer, so that two near ties never have to be told apart.
/// </summary>
internal sealed class ConstantComparison : Comparison
{
    /// <summary>
    /// The tolerance for a point that is no neighbour, and only shows whether another basin is far better.
    /// </summary>
    public const double RoughTolerance = 0.03;

    // Each round takes the errors down by this factor, and so spends 70% more than all before it.
    private const double GainOfRound = 1.3;

    // Early samples are cheap, and a mistake on them could be a large one, so it takes more standard errors to dismiss.
    private const double EarlyCaution = 1.4;

    // Stands for the change in cost on leaving a point that has no sound estimate. Any sound point is better.
    private const double Rescue = -1e9;

    private readonly Landscape landscape;
    private readonly DescentRule rule;
    private readonly Poll poll;
    private readonly IEnumerator<IEnumerable<int[]>> waves;
    private readonly HashSet<Candidate> neighbours = [];
    private Candidate? leader;
    private bool hasEntered, hasProposed, isPolled, hasNews;

    public ConstantComparison(Landscape landscape, SearchState state, DescentRule rule)
        : base(state.Point, rule.Tolerance)
    {
        (this.landscape, this.rule, poll) = (landscape, rule, new Poll(landscape, state, rule, Known));
        waves = poll.Waves().GetEnumerator();
        landscape.Read(Present);
    }

    public override bool HasWaves => !hasProposed;

    public override int Unit(int axis) => rule.Mesh[axis];

    public override IReadOnlyList<Candidate>? NextWave(bool isIdle)
    {
        if (hasNews || hasProposed || (isPolled && !isIdle))
        {
            return null;
        }

        // The points that are known already cost nothing, so they come first.
        if (!hasEntered)
        {
            hasEntered = hasNews = true;
            return Enter(landscape.Points.Skip(rule.FirstRival).Select(point => new Candidate(point)));
        }

        if (!isPolled && !waves.MoveNext())
        {
            isPolled = true;
            return null;
        }

        hasProposed = isPolled;
        int[][] points = [.. !isPolled ? waves.Current : landscape.IsSound(Present) ? poll.Proposals() : []];
        List<Candidate> entered = Enter(points.Select(point => new Candidate(point)));
        neighbours.UnionWith(points.Select(Find).OfType<Candidate>());
        hasNews = entered.Count > 0 || isPolled;
        return entered;
    }

    public override void Sample(IReadOnlyList<Candidate> open)
    {
        if (hasNews)
        {
            open.ToList().ForEach(candidate => landscape.Read(candidate.Point));
        }
        else if (open.Count > 0)
        {
            Refine([.. open.Select(Rival)]);
        }

        hasNews = false;
        bool isSound = landscape.IsSound(Present);
        int[]? best = isSound ? null : landscape.Best(Candidates.Select(candidate => candidate.Point));
        foreach (Candidate candidate in Candidates)
        {
            candidate.Change = !landscape.IsSound(candidate.Point) ? new Measured(double.PositiveInfinity, 0)
                : isSound ? landscape.Change(candidate.Point, Present)
                : new Measured(candidate.Point == best ? Rescue : 0, 0);
        }

        leader = Ranking.Take(1).FirstOrDefault(candidate => candidate.Change.High(1) < 0);
    }

    public override bool IsDismissed(Candidate candidate, double errors)
    {
        if (!landscape.IsSound(candidate.Point) || !landscape.IsSound(Present))
        {
            return true;
        }

        Measured change = landscape.Change(Rival(candidate), leader?.Point ?? Present);
        double margin = Margin(candidate);
        return change.Low(change.Error > margin ? EarlyCaution * errors : errors) > -margin;
    }

    // A leader that is ahead by the tolerance may have better neighbours of its own.
    public override bool IsWorthAStep(Candidate candidate) =>
        candidate == leader && candidate.Change.Value <= -Tolerance;

    public override Termination Conclude(int[] answer, bool isCircling) => isCircling
        ? new Termination(
            RunStatus.Unreliable, ["The comparisons went round in a circle, so this is not known to be the best."])
        : new Termination(RunStatus.Ok, []);

    // The leader's place among the candidates stands for the present point.
    private int[] Rival(Candidate candidate) => candidate == leader ? Present : candidate.Point;

    private double Margin(Candidate candidate) =>
        candidate == leader || (neighbours.Contains(candidate) && !IsImplied(candidate.Point))
            ? Tolerance
            : Math.Max(Tolerance, RoughTolerance);

    // Telling near ties apart takes many events, so a candidate whose cost follows from others' gets only the rough
    // tolerance. That is a diagonal along an axis that does not matter, or a short move opposite a longer one that is
    // flat, since a convex cost falls on one side no faster than it rises on the other.
    private bool IsImplied(int[] point) => Axes(point) switch
    {
        [var first, var second] => !poll.Matters(first) || !poll.Matters(second),
        [var axis] => Candidates.Any(other =>
            (double)(Present[axis] - other.Point[axis]) / (point[axis] - Present[axis]) is >= 2 and <= 4 and var times
            && other.Change.High(2) < times * Tolerance && Axes(other.Point).Length == 1),
        _ => false,
    };

    private int[] Axes(int[] point) => [.. landscape.Lattice.Axes.Where(axis => point[axis] != Present[axis])];

    // The leader is in every comparison, so with k rivals it gets √k times the events of each.
    private void Refine(int[][] rivals)
    {
        int[] front = leader?.Point ?? Present;
        double Error(int[] point) => landscape[point]!.RelativeError;
        double share = Math.Pow(rivals.Length, -0.25);
        double error = Math.Max(rivals.Max(Error), Error(front) / share) / GainOfRound;
        Array.ForEach(rivals, rival => landscape.Read(rival, error));
        landscape.Read(front, error * share);
    }
}

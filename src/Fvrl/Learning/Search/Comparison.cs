namespace Fvrl.Learning.Search;

/// <summary>
/// All that the search needs to know of a problem at one point: which others to compare it with, how to sample their
/// costs, and what to say if it ends there. Thresholds are compared by coupled pairs, and a model's constants by
/// independent estimates.
/// </summary>
/// <param name="present">The point, in whole coordinates from 0.</param>
/// <param name="tolerance">The share of the cost that is not worth seeking.</param>
internal abstract class Comparison(int[] present, double tolerance)
{
    private readonly Dictionary<string, Candidate> candidates = [];

    public int[] Present => present;

    public double Tolerance => tolerance;

    /// <summary>All that have entered, in that order.</summary>
    public IEnumerable<Candidate> Candidates => candidates.Values;

    /// <summary>The same, from the one with the lowest upper bound.</summary>
    public IEnumerable<Candidate> Ranking => Candidates.OrderBy(candidate => candidate.Change.High(1));

    /// <summary>Whether more candidates may yet enter.</summary>
    public abstract bool HasWaves { get; }

    /// <summary>The length of one step along an axis.</summary>
    public virtual int Unit(int axis) => 1;

    public Candidate? Find(int[] point) => candidates.GetValueOrDefault(Key(point));

    public Measured? Known(int[] point) => Find(point)?.Change;

    /// <summary>Lets in the next wave of candidates, if it is due, and returns the new ones; or else null.</summary>
    /// <param name="isIdle">Whether all that have entered are dismissed.</param>
    public abstract IReadOnlyList<Candidate>? NextWave(bool isIdle);

    /// <summary>Samples the open candidates for one round, and brings their changes up to date.</summary>
    public abstract void Sample(IReadOnlyList<Candidate> open);

    /// <summary>Whether, within so many standard errors, a candidate cannot be better by enough to matter.</summary>
    public abstract bool IsDismissed(Candidate candidate, double errors);

    /// <summary>Whether a candidate that is not surely better is still likely enough to be, to move to.</summary>
    public virtual bool IsWorthAStep(Candidate candidate) => false;

    /// <summary>How the search ends, with this point or one of its candidates as the answer.</summary>
    /// <param name="answer">The point.</param>
    /// <param name="isCircling">Whether a candidate won, but the search has been there too often.</param>
    public abstract Termination Conclude(int[] answer, bool isCircling);

    /// <summary>Adds those of some candidates that are new, one after another, and returns them.</summary>
    protected List<Candidate> Enter(IEnumerable<Candidate> wave) =>
        [.. wave.Where(each => !each.Point.SequenceEqual(present) && candidates.TryAdd(Key(each.Point), each))];

    private static string Key(int[] point) => string.Join(' ', point);
}

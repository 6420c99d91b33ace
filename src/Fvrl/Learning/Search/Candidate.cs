namespace Fvrl.Learning.Search;

/// <summary>Another point, and what is known of its cost beside that of the present one.</summary>
internal class Candidate(int[] point)
{
    public int[] Point => point;

    /// <summary>Its cost less the present one, as a share of that: negative if it is better.</summary>
    public Measured Change { get; set; } = new(0, double.PositiveInfinity);
}

namespace Fvrl.Running;

/// <summary>When a run that stops on precision looks at its interval.</summary>
internal static class StoppingRule
{
    /// <summary>The fewest replications of a plan from which a run stops on precision.</summary>
    public const int LeastReplications = 32;

    private const int ReplicationsBetweenLooks = 8;

    /// <summary>Whether to look after so many replications. Looks thin out to one in every 1.5% to 3%.</summary>
    public static bool IsLook(long count) => count >= LeastReplications
        && count % Math.Max(ReplicationsBetweenLooks, 1L << Math.Max(0, (int)long.Log2(count) - 5)) == 0;
}

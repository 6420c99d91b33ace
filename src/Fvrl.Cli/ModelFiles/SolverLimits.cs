using Fvrl.Analytic;

namespace Fvrl.Cli.ModelFiles;

/// <summary>What becomes of a solve that would take more work than it may.</summary>
internal static class SolverLimits
{
    /// <summary>
    /// The size of a chain that is solved unasked, to show beside an estimate. Listing so many states and doing
    /// <see cref="LittleWork"/> takes some tens of milliseconds.
    /// </summary>
    public const int FewStates = 5000;

    /// <summary>The multiplications that such a solve may take.</summary>
    public const double LittleWork = 3e7;

    /// <summary>The solution, or an error that says why there is none.</summary>
    public static T Refuse<T>(Func<T> solve)
    {
        try
        {
            return solve();
        }
        catch (TooMuchWorkException limit)
        {
            throw new InputException($"This is beyond the exact solver. {limit.Message} Use 'fvrl estimate'.");
        }
    }

    /// <summary>The solution, or null.</summary>
    public static T? Skip<T>(Func<T?> solve)
        where T : class
    {
        try
        {
            return solve();
        }
        catch (TooMuchWorkException)
        {
            return null;
        }
    }
}

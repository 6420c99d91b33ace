namespace Fvrl.Cli.Families;

/// <summary>A formula that is ready to be worked out.</summary>
/// <param name="Ln">Gives the answer's natural logarithm.</param>
/// <param name="IsCheap">Whether that takes only a moment.</param>
internal sealed record Solution(Func<double> Ln, bool IsCheap)
{
    public Figure? SolveIfCheap()
    {
        try
        {
            return IsCheap ? Solve() : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    // The file has been checked, so the only thing that the analytic core can still refuse is its size.
    public Figure Solve()
    {
        try
        {
            return Figure.FromLn(Ln());
        }
        catch (ArgumentException exception)
        {
            throw new InputException("The model is too large for its formula. Use 'fvrl estimate'. "
                + exception.Message.Split(" (Parameter")[0]);
        }
    }
}

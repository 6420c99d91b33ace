namespace Fvrl.Prism;

/// <summary>The largest models that are read. Past a limit, the refusal is quick and names it.</summary>
public static class PrismLimits
{
    /// <summary>The most words, numbers and symbols in one text.</summary>
    public static int Tokens => 2_000_000;

    /// <summary>The deepest nesting of brackets, and the longest chain of renamed modules.</summary>
    public static int Nesting => 200;

    /// <summary>The longest chain of operators, formulas and constants that depend on one another.</summary>
    public static int Depth => 10_000;

    /// <summary>The most operations in one expression, once its formulas are expanded.</summary>
    public static int Expansion => 10_000_000;

    /// <summary>The most distinct operations in a compiled model.</summary>
    public static int Operations => 500_000;

    /// <summary>The most variables.</summary>
    public static int Variables => 10_000;

    /// <summary>The most states that <see cref="PrismQuery.Enumerate"/> lists.</summary>
    public static int States => 200_000;

    /// <summary>The most transitions that <see cref="PrismQuery.Enumerate"/> lists.</summary>
    public static int Transitions => 20_000_000;
}

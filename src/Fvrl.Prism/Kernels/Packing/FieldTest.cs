using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Packing;

/// <summary>
/// That a variable of a few bits has a value, or has not. Large models hold many such variables side by side in a word,
/// and a <i>pack</i> of like tests is made on the whole word at once, in a few operations.
/// </summary>
internal sealed record FieldTest(Variable Variable, int Value, bool IsEqual)
{
    /// <summary>Counting a pack's bits costs about as much as making this many tests one by one.</summary>
    public const int SmallestPack = 6;

    private const int MostBits = 3, LargestTerm = 64;

    /// <summary>The one variable that a term reads, if both are small enough to list the term's values.</summary>
    public static Variable? OnlyVariableOf(Term term) =>
        term.Size <= LargestTerm && Term.VariablesOf(term) is [{ Bits: <= MostBits } only]
        && !Term.Walk(term).Exists(part => part.Op == Op.Input && part.Value != only.Word)
            ? only
            : null;

    /// <summary>Such a term's value at each value of its variable, from the lowest.</summary>
    public static double[] ValuesOf(Term term, Variable variable)
    {
        var interpreter = new Interpreter(term);
        uint[] state = new uint[variable.Word + 1];
        double[] values = new double[variable.High - variable.Low + 1];
        for (int i = 0; i < values.Length; i++)
        {
            variable.Write(state, variable.Low + i);
            values[i] = interpreter.At(state);
        }

        return values;
    }

    /// <summary>The test that holds where some listed values are not 0, if there is one.</summary>
    public static FieldTest? Where(double[] values, Variable variable) => values.Count(value => value != 0) switch
    {
        1 => new(variable, variable.Low + Array.FindIndex(values, value => value != 0), IsEqual: true),
        var count when count == values.Length - 1 => new(variable, variable.Low + Array.IndexOf(values, 0), false),
        _ => null,
    };

    /// <summary>Sorts items into packs: one word, width and kind of test in each, and no variable twice.</summary>
    public static List<T[]> Packs<T>(IEnumerable<T> items, Func<T, FieldTest> testOf)
        where T : class => [.. items
        .GroupBy(item => testOf(item) is var test ? $"{test.Variable.Word} {test.Variable.Bits} {test.IsEqual}" : "")
        .SelectMany(alike => Separate(alike, testOf))];

    /// <summary>The word that has the lowest bit of each variable set where its test holds, for a pack.</summary>
    public static Term Flags(FieldTest[] pack, TermBuilder terms)
    {
        (int width, long lowest, long wanted) = (pack[0].Variable.Bits, 0, 0);
        foreach ((Variable variable, int value, _) in pack)
        {
            lowest |= 1L << variable.Shift;
            wanted |= ((long)value - variable.Low) << variable.Shift;
        }

        // Adding all ones to a field's lower bits carries into its highest if any of them is set.
        Term differs = terms.Bitwise(Op.BitXor, terms.Input(pack[0].Variable.Word), wanted);
        long lower = (lowest << (width - 1)) - lowest;
        if (width > 1)
        {
            Term carried = terms.Add(terms.Bitwise(Op.BitAnd, differs, lower), terms.Number(lower));
            differs = terms.Bitwise(Op.ShiftRight, terms.BitOr(carried, differs), width - 1);
        }

        Term flags = terms.Bitwise(Op.BitAnd, differs, lowest);
        return pack[0].IsEqual ? terms.Bitwise(Op.BitXor, flags, lowest) : flags;
    }

    public Term AsTerm(TermBuilder terms) =>
        IsEqual ? terms.Has(Variable, Value) : terms.Not(terms.Has(Variable, Value));

    private static List<T[]> Separate<T>(IEnumerable<T> alike, Func<T, FieldTest> testOf)
        where T : class
    {
        T[][] byVariable = [.. alike.GroupBy(item => testOf(item).Variable).Select(same => same.ToArray())];
        return [.. Enumerable.Range(0, byVariable.Max(same => same.Length))
            .Select(turn => byVariable.Where(same => turn < same.Length).Select(same => same[turn]).ToArray())];
    }
}

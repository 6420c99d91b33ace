using System.Runtime.CompilerServices;

namespace Fvrl.Prism.Terms;

/// <summary>
/// Evaluates one term in one state at a time, for set-up and for messages; events run in compiled kernels. Not
/// thread-safe.
/// </summary>
internal sealed class Interpreter
{
    // Setting up a running sum costs about as much as this many evaluations.
    private const int CallsBeforeRunningSum = 200;

    private readonly Step[] steps;
    private readonly double[] values;
    private readonly (Term Term, int Slot)[] inputs;
    private readonly Term root;
    private RunningSum? sum;
    private int calls;

    public Interpreter(Term root)
    {
        this.root = root;
        List<Term> order = Term.Walk(root);
        Dictionary<Term, int> slots = order.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int Slot(Term term, int operand) => operand < term.Operands.Length ? slots[term.Operands[operand]] : 0;
        values = [.. order.Select(term => term.Value)];
        inputs = [.. order.Where(term => term.Op == Op.Input).Select(term => (term, slots[term]))];
        steps = [.. order.Where(term => term.Operands.Length > 0)
            .Select(
                term => new Step(term.Op, term.Variable, slots[term], Slot(term, 0), Slot(term, 1), Slot(term, 2)))];
    }

    /// <summary>The operations in one evaluation.</summary>
    public int Cost => steps.Length + 1;

    /// <summary>Gives a value to an input that is not a word of the state, if the term reads it.</summary>
    public void Set(Term input, double value)
    {
        foreach ((Term term, int slot) in inputs)
        {
            values[slot] = term == input ? value : values[slot];
        }
    }

    /// <summary>The meaning of each operation, with 0 and 1 for false and true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Op op, double a, double b, double c) => op switch
    {
        Op.Not => 1 - a,
        Op.And or Op.Min => Math.Min(a, b),
        Op.Or or Op.Max => Math.Max(a, b),
        Op.Less => a < b ? 1 : 0,
        Op.AtMost => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.Select => a != 0 ? b : c,
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Floor => Math.Floor(a),
        Op.Power => Math.Pow(a, b),
        Op.Log => Math.Log(a),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(ReadOnlySpan<uint> state)
    {
        sum ??= ++calls == CallsBeforeRunningSum ? RunningSum.Of(root) : null;
        if (sum is not null)
        {
            return sum.At(state);
        }

        foreach (Step step in steps)
        {
            values[step.Result] =
                step.Variable?.Read(state) ?? Apply(step.Op, values[step.A], values[step.B], values[step.C]);
        }

        return values[^1];
    }

    private sealed record Step(Op Op, Variable? Variable, int Result, int A, int B, int C);
}

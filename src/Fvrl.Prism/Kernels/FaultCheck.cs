using System.Runtime.CompilerServices;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// A fault in a kernel that runs at every event. That only asks whether there is one, which is much cheaper than to ask
/// which; a second kernel, compiled only then, finds the error.
/// </summary>
internal sealed unsafe class FaultCheck(Chain chain, Term fault)
{
    private readonly Kernel exact = Kernel.ForOneRow(chain, draws: 0, new Output(fault));

    /// <summary>The output that <see cref="ThrowIfFound"/> reads.</summary>
    public Output Flag { get; } = new(IsNonZero(fault, chain.Terms), Format.Integer) { IsFlag = true };

    public bool MayOccur { get; } = !fault.Is(0);

    /// <summary>Throws for the first row of a run that has a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ThrowIfFound(Frame frame, int output, int rows)
    {
        if (MayOccur && new ReadOnlySpan<int>(frame.Integers(output), rows).IndexOfAnyExcept(0) is >= 0 and var row)
        {
            throw Explain(frame.StateOf(row));
        }
    }

    // A fault is a number, a choice between faults, or the greater of two.
    private static Term IsNonZero(Term fault, TermBuilder terms)
    {
        var flags = new Dictionary<Term, Term>();
        var waiting = new Stack<Term>([fault]);
        while (waiting.TryPeek(out Term? top))
        {
            Term[] parts = top.Op is Op.Select or Op.Max ? top.Operands[^2..] : [];
            if (Array.Find(parts, part => !flags.ContainsKey(part)) is { } next)
            {
                waiting.Push(next);
                continue;
            }

            flags[waiting.Pop()] = top.Op switch
            {
                Op.Select => terms.Select(top.A, flags[top.B], flags[top.C]),
                Op.Max => terms.Or(flags[top.A], flags[top.B]),
                _ => terms.Less(terms.Zero, top),
            };
        }

        return flags[fault];
    }

    private PrismException Explain(uint[] state)
    {
        var frame = new Frame(exact, rows: 1);
        frame.BindState(state);
        frame.Run(1);
        double found = *frame.Doubles(0);
        GC.KeepAlive(frame);
        return chain.Explain(found, state);
    }
}

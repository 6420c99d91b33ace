using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Packing;
using Fvrl.Prism.Terms;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>How an output is written. An integer is taken modulo 2^32, and a condition is −1 where it holds.</summary>
internal enum Format
{
    Double,
    Single,
    Integer,

    /// <summary>Whether a condition holds in some row, or in one after them that fills a vector.</summary>
    Any,
}

internal sealed record Output(Term Term, Format Format = Format.Double)
{
    /// <summary>Whether it stays in the frame's own column, and so need not be written if it is always 0.</summary>
    public bool IsFlag { get; init; }
}

/// <summary>
/// Terms compiled to machine code that works on many particles with vector instructions, and without branches. It reads
/// columns of the state's words and of random draws, and writes a column for each output; a <see cref="Frame"/> runs
/// it. Every operation is exact or correctly rounded, so each vector width gives the same numbers. Safe to share
/// between threads.
/// </summary>
internal sealed class Kernel
{
    /// <summary>The rows that pass through all the methods together: few enough to stay in the nearest cache.</summary>
    public const int Block = 64;

    /// <summary>The distance between slots. The extra cache line keeps them out of each other's cache sets.</summary>
    public const int SlotBytes = (Block + Simd.Block) * sizeof(int);

    // Compiling is much of a short run, and the survey, the pilot and the replications ask for the same terms.
    private static readonly ConditionalWeakTable<TermBuilder, ConcurrentDictionary<string, Kernel>> Made = [];

    private readonly Lazy<Program> program;

    private Kernel(Chain chain, int draws, IReadOnlyList<Output> outputs, int bits, int halves)
    {
        Term[] terms = new PackedSums(chain.Terms).Rewrite([.. outputs.Select(output => output.Term)]);
        Output[] packed = [.. outputs.Select((output, i) => output with { Term = terms[i] })];
        List<Term> all = Term.Walk(terms);
        int read = all.Aggregate(0, (most, term) => term.Op == Op.Input ? Math.Max(most, (int)term.Value + 1) : most);
        (Words, Draws, Inputs, Outputs) = (chain.Words, draws, Math.Max(chain.Words + draws, read), outputs.Count);
        Operations = all.Count(term => term.Operands.Length > 0) + Outputs;
        program = Compile(bits, set => new Lowering(set, Words..(Words + draws), halves).Lower(packed, Inputs));
    }

    /// <summary>A kernel that is given as instructions.</summary>
    public Kernel(int bits, int words, int draws, int outputs, Func<InstructionSet, List<Store>> lower) =>
        (Words, Draws, Inputs, Outputs, program) = (words, draws, words + draws, outputs, Compile(bits, lower));

    public int Words { get; }

    public int Draws { get; }

    /// <summary>The words, the draws, and then any more words that a particle keeps behind its state.</summary>
    public int Inputs { get; }

    public int Outputs { get; }

    /// <summary>Roughly the work for each row.</summary>
    public int Operations { get; }

    /// <summary>The code, which is compiled when it is first asked for.</summary>
    public Program Compiled => program.Value;

    /// <summary>The kernel of some outputs. This makes terms, so it is part of <see cref="Chain.Work"/>.</summary>
    public static Kernel Of(Chain chain, int draws, params IReadOnlyList<Output> outputs) =>
        Share(chain, draws, outputs, Simd.Bits, halves: 2);

    /// <summary>A kernel that computes only its first row, and is quicker at that.</summary>
    public static Kernel ForOneRow(Chain chain, int draws, params IReadOnlyList<Output> outputs) =>
        Share(chain, draws, outputs, bits: 128, halves: 1);

    private static Lazy<Program> Compile(int bits, Func<InstructionSet, List<Store>> lower) => new(() =>
    {
        var set = new InstructionSet(bits);
        var schedule = new Schedule(lower(set));
        return new Program(
            [.. schedule.Methods.Select((_, part) => new Emitter(set, schedule, part).Emit())], schedule.Slots);
    });

    private static Kernel Share(Chain chain, int draws, IReadOnlyList<Output> outputs, int bits, int halves) =>
        Made.GetOrCreateValue(chain.Terms).GetOrAdd(
            $"{draws} {bits} {halves} {string.Join(' ', outputs.Select(each => $"{each.Term.Id}:{(int)each.Format}"))}",
            _ => new Kernel(chain, draws, outputs, bits, halves));

    /// <summary>The methods, in their order, and how many values they leave for each other.</summary>
    internal sealed record Program(KernelMethod[] Methods, int Slots);
}

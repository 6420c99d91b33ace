using System.Numerics;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Terms compiled to machine code that works on a block of particles with vector instructions, and without branches.
/// It reads and writes columns of doubles: first the inputs, then its own, and last the outputs. Every operation is
/// exact or correctly rounded, so each vector width gives the same numbers. Safe to share between threads.
/// </summary>
internal sealed unsafe class Kernel
{
    /// <summary>The most rows in one run.</summary>
    public const int Block = 64;

    /// <summary>The distance between columns. The extra cache line keeps them out of each other's cache sets.</summary>
    public const int Stride = Block + 8;

    // The JIT gives up on keeping values in registers when a method has many more.
    private const int OperationsInOneMethod = 400;
    private readonly KernelMethod[] methods;

    public Kernel(int inputs, IReadOnlyList<Term> outputs)
    {
        Term[][] parts = [.. Term.Walk(outputs).Where(
            term => term.Operands.Length > 0).Chunk(OperationsInOneMethod).DefaultIfEmpty([])];
        var home = new Dictionary<Term, int>();
        var columns = new Dictionary<Term, int>();
        List<(Term Term, int Column)>[] stores = [.. parts.Select(_ => new List<(Term, int)>())];
        foreach ((int index, Term[] part) in parts.Index())
        {
            foreach (Term term in part)
            {
                home[term] = index;
                foreach (Term operand in term.Operands)
                {
                    if (home.TryGetValue(operand, out int from) && from != index
                        && columns.TryAdd(operand, inputs + columns.Count))
                    {
                        stores[from].Add((operand, columns[operand]));
                    }
                }
            }
        }

        (FirstOutput, Operations) = (inputs + columns.Count, home.Count + outputs.Count);
        Columns = FirstOutput + outputs.Count;
        foreach ((int index, Term output) in outputs.Index())
        {
            stores[home.GetValueOrDefault(output)].Add((output, FirstOutput + index));
        }

        methods = [.. parts.Zip(stores, (part, stored) => new Emitter(columns).Emit(part, stored))];
    }

    public int FirstOutput { get; }

    public int Columns { get; }

    /// <summary>Roughly the work for each row.</summary>
    public int Operations { get; }

    /// <summary>Gives the first rows of a column one value.</summary>
    public static void Broadcast(double* column, double value) => new Vector<double>(value).Store(column);

    /// <summary>Computes the first rows, and as many more as fill a vector.</summary>
    public void Run(double* columns, int rows)
    {
        foreach (KernelMethod method in methods)
        {
            method(columns, columns + rows);
        }
    }
}

/// <summary>A part of a kernel, run on the rows from one address of the first column up to another.</summary>
internal unsafe delegate void KernelMethod(double* row, double* end);

using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Terms;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>An expression of the model's variables, compiled as a level.</summary>
internal sealed unsafe class TermLevel : Level
{
    private const double Largest = 1e30;

    private readonly Chain chain;
    private readonly Kernel kernel;
    private readonly bool mayFault;

    /// <param name="term">The expression.</param>
    /// <param name="given">The same as the user gave it, with what can go wrong in it; null if it was derived.</param>
    /// <param name="chain">The model.</param>
    /// <param name="slope">See <see cref="Level.Slope"/>.</param>
    public TermLevel(Term term, Checked? given, Chain chain, double slope = 1)
    {
        TermBuilder terms = chain.Terms;
        Term isNumber = term.Range.IsKnown ? terms.True : terms.Equal(term, term);
        Term fault = given is null
            ? terms.Zero
            : chain.Faults.Either(
                given.Fault, chain.Faults.When(terms.Not(isNumber), given.Place, term, _ => "The level is not a number."));
        Term bounded = terms.Max(terms.Number(-Largest), terms.Min(terms.Number(Largest), terms.Gate(isNumber, term)));
        (this.chain, Term, Slope, mayFault) = (chain, term, slope, fault != terms.Zero);
        kernel = new Kernel(chain.Words, mayFault ? [bounded, fault] : [bounded]);
    }

    public Term Term { get; }

    public override string? Text => TermPrinter.Print(Term);

    public override double Slope { get; }

    public override LevelEvaluator CreateEvaluator() => new Evaluator(this);

    private sealed class Evaluator(TermLevel level) : LevelEvaluator
    {
        private readonly PinnedBuffer<double> columns = new(level.kernel.Columns * Kernel.Stride);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            var compiled = (CompiledPopulation)states.Core;
            double* output = columns.Pointer + (level.kernel.FirstOutput * Kernel.Stride);
            fixed (float* to = levels)
            {
                for (int done = 0; done < count; done += Kernel.Block)
                {
                    int rows = Math.Min(Kernel.Block, count - done), padded = Simd.Blocks(rows) * Simd.Block;
                    compiled.LoadWords(start + done, columns.Pointer, padded);
                    level.kernel.Run(columns.Pointer, rows);
                    if (level.mayFault)
                    {
                        Stepper.ThrowOnFault(level.chain, output + Kernel.Stride, columns.Pointer, rows);
                    }

                    Columns.StoreFloats(output, to + done, padded);
                }
            }
        }
    }
}

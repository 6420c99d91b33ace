using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>An expression of the model's variables, compiled as a level.</summary>
internal sealed unsafe class TermLevel : Level
{
    private const double Largest = 1e30;
    private const int Value = 0, Fault = 1;

    private readonly Kernel kernel;
    private readonly FaultCheck faults;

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
                given.Fault,
                chain.Faults.When(terms.Not(isNumber), given.Place, term, _ => "The level is not a number."));
        Term value = terms.Gate(isNumber, FixedPoint.Of(term, terms));
        Term bounded = terms.Max(terms.Number(-Largest), terms.Min(terms.Number(Largest), value));
        (Term, Slope, faults) = (term, slope, new FaultCheck(chain, fault));
        kernel = Kernel.Of(chain, draws: 0, new Output(bounded, Format.Single), faults.Flag);
    }

    public Term Term { get; }

    public override string? Text => TermPrinter.Print(Term);

    public override double Slope { get; }

    public override LevelEvaluator CreateEvaluator() => new Evaluator(this);

    private sealed class Evaluator(TermLevel level) : LevelEvaluator
    {
        private readonly Frame frame = new(level.kernel, Population.ChunkSize);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ((CompiledPopulation)states.Core).Bind(frame, start);
            fixed (float* to = levels)
            {
                frame.BindOutput(Value, to);
                frame.Run(count);
            }

            level.faults.ThrowIfFound(frame, Fault, count);
        }
    }
}

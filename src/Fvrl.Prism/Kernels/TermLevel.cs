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
    private const int Value = 0, Fault = 1, AnyFault = 2;

    private readonly Kernel kernel;
    private readonly Kernel? whileSmall;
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
        (Term, Slope, faults) = (term, slope, new FaultCheck(chain, fault));
        Term value = Bounded(term, terms);
        Term isSmall = SmallStates.AreSmall(Term.VariablesOf(term), terms);
        (Term quick, Term mayFail) = (value, faults.Flag.Term);
        if (isSmall != terms.True)
        {
            (quick, mayFail) = (Bounded(SmallStates.Assume(term, terms), terms), SmallStates.Assume(mayFail, terms));
            Term fails = terms.Or(terms.Not(isSmall), mayFail);
            whileSmall = Kernel.Of(
                chain, draws: 0, new(quick, Format.Single), new(fails, Format.Integer), new(fails, Format.Any));
            value = terms.Select(isSmall, quick, value);
        }

        kernel = Kernel.Of(chain, draws: 0, new Output(value, Format.Single), faults.Flag);
        Quiet = mayFail == terms.False ? quick : null;
    }

    public Term Term { get; }

    /// <summary>Its value in <see cref="SmallStates"/>, if nothing can go wrong there.</summary>
    public Term? Quiet { get; }

    public override string? Text => TermPrinter.Print(Term);

    public override double Slope { get; }

    public override LevelEvaluator CreateEvaluator() => new Evaluator(this);

    private static Term Bounded(Term level, TermBuilder terms)
    {
        Term isNumber = level.Range.IsKnown ? terms.True : terms.Equal(level, level);
        Term value = terms.Gate(isNumber, FixedPoint.Of(level, terms));
        return terms.Max(terms.Number(-Largest), terms.Min(terms.Number(Largest), value));
    }

    private sealed class Evaluator(TermLevel level) : LevelEvaluator
    {
        private readonly Frame? quick = level.whileSmall is { } kernel ? new(kernel, Population.ChunkSize) : null;
        private Frame? general;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            var compiled = (CompiledPopulation)states.Core;
            if (quick is not null)
            {
                Run(quick, compiled, start, count, levels);
                if (!quick.TakeAny(AnyFault) || !new Span<int>(quick.Integers(Fault), count).ContainsAnyExcept(0))
                {
                    return;
                }
            }

            Run(general ??= new Frame(level.kernel, Population.ChunkSize), compiled, start, count, levels);
            level.faults.ThrowIfFound(general, Fault, count);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Run(Frame frame, CompiledPopulation states, int start, int count, Span<float> levels)
        {
            states.Bind(frame, start);
            fixed (float* to = levels)
            {
                frame.BindOutput(Value, to);
                frame.Run(count);
            }
        }
    }
}

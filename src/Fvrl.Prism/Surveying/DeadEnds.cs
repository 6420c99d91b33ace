using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// States from which a goal can be shown to be out of reach by one variable alone: it has a value, or one beyond a
/// value, in which the goal is false and which no command takes it out of. A path there may move for ever.
/// </summary>
internal static class DeadEnds
{
    private const int MostValues = 32;
    private const long MostWork = 300_000;

    public static Term Find(Transitions transitions, Term goal)
    {
        TermBuilder terms = transitions.Chain.Terms;
        ILookup<Variable, Effect> effects = Effect.ByVariable(transitions);
        long work = 0;
        Interval RangeOf(Bounds box, Term term)
        {
            work += (long)term.Size;
            return work > MostWork ? Interval.Unknown : box.RangeOf(term, terms);
        }

        bool IsDeadEnd(Variable variable, int low, int high)
        {
            var box = new Bounds { [variable] = new Interval(low, high) };
            return RangeOf(box, goal).High == 0 && effects[variable].All(effect =>
                RangeOf(box, effect.Flow.Guard).High == 0 || RangeOf(box, effect.Flow.Rate).High == 0
                || (RangeOf(box, effect.ValueOf(variable)) is { IsKnown: true } next
                    && (low == variable.Low || next.Low >= low) && (high == variable.High || next.High <= high)));
        }

        Term Of(Variable variable)
        {
            (Term read, int count) =
                (terms.AsNumber(terms.Read(variable)), (int)Math.Min(MostValues, (long)variable.High - variable.Low));
            int[] rising = [.. Enumerable.Range(variable.Low, count + 1)];
            int[] falling = [.. Enumerable.Range(variable.High - count, count + 1).Reverse()];
            return terms.Any(
            [
                .. rising.Reverse().Where(value => IsDeadEnd(variable, variable.Low, value)).Take(1)
                    .Select(value => terms.AtMost(read, terms.Number(value))),
                .. falling.Reverse().Where(value => IsDeadEnd(variable, value, variable.High)).Take(1)
                    .Select(value => terms.AtMost(terms.Number(value), read)),
                .. rising.Where(value =>
                    value > variable.Low && value < variable.High && IsDeadEnd(variable, value, value))
                    .Select(value => terms.Has(variable, value)),
            ]);
        }

        return goal == terms.False ? terms.True : terms.Any(Term.VariablesOf(goal).Select(Of));
    }
}

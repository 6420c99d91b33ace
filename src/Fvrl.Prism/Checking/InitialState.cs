using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>
/// Finds the states that a condition such as <c>init ... endinit</c> allows, by halving boxes of states.
/// </summary>
internal static class InitialState
{
    private const int MostWork = 2_000_000, WorkForEachState = 400;

    /// <summary>The first so many, as words.</summary>
    public static uint[][] List(Checked condition, Chain chain, int most) =>
        [.. Find(condition, chain.Variables, chain.Terms, most).Select(values =>
        {
            uint[] state = new uint[chain.Words];
            Array.ForEach(chain.Variables, variable => variable.Write(state, values[variable.Index]));
            return state;
        })];

    /// <summary>The first so many, as the variables' values.</summary>
    public static List<int[]> Find(Checked condition, Variable[] variables, TermBuilder terms, int most)
    {
        Bounds box = Bounds.Where(condition.Value);
        long cost = Term.Walk(condition.Value).Count + variables.Length, work = 0;
        List<int[]> found = [];
        void Search(bool isInside)
        {
            if (!isInside && (work += cost) > MostWork + ((long)WorkForEachState * found.Count))
            {
                throw condition.Place.Error(
                    $"The condition on the start is too hard to solve. Give each variable its own initial value.");
            }

            Interval truth = isInside ? new Interval(1, 1) : box.RangeOf(condition.Value, terms);
            if (truth.High == 0 || found.Count == most)
            {
                return;
            }

            if (variables.Where(variable =>
                !box[variable].IsPoint).MaxBy(each => box[each].High - box[each].Low) is not { } open)
            {
                found.Add(Array.ConvertAll(variables, variable => (int)box[variable].Low));
                return;
            }

            Interval whole = box[open];
            double middle = Math.Floor((whole.Low + whole.High) / 2);
            foreach (Interval half in new[] { whole with { High = middle }, whole with { Low = middle + 1 } })
            {
                box[open] = half;
                Search(truth.Low == 1);
            }

            box[open] = whole;
        }

        Search(isInside: false);
        return found;
    }
}

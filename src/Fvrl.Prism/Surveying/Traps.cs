using Fvrl.Prism.Terms;
using static System.FormattableString;

namespace Fvrl.Prism.Surveying;

/// <summary>Says what has become of a chain that does not come back to its usual states.</summary>
internal static class Traps
{
    // If runs from one state all end on the same side of it, that is a drift: by chance it happens once in 2e9.
    private const int Runs = 32, MostSteps = 1 << 16;

    // Runs round a short cycle all move alike too, but not far.
    private const int LeastGrowth = 32;
    private const double MostOperations = 2e8;

    /// <summary>The objection to an unusual state among these that has no way out, if there is one.</summary>
    public static string? FindAbsorbing(Survey survey, IEnumerable<uint[]> states)
    {
        bool IsElsewhere(uint[] state) => survey.Usual.Exists(
            usual => survey.Relevant.Any(variable => variable.Read(usual.State) != variable.Read(state)));
        foreach (uint[] state in states)
        {
            survey.Expander.Expand(state);
            if (survey.Expander.Moves.IsEmpty && survey.Expander.Error is null && IsElsewhere(state))
            {
                return $"The chain can reach the state ({survey.Chain.Show(state)}), which it never leaves, so the "
                    + "long run is not what a simulation sees. If it should recover, give that state a way back.";
            }
        }

        return null;
    }

    /// <summary>The objection to a run that was given up in a state.</summary>
    public static string Explain(Survey survey, uint[] stuck, long steps)
    {
        string state = survey.Chain.Show(stuck);
        if (FindGrowing(survey, stuck) is { } growing)
        {
            return (IsUnbounded(growing)
                ? $"'{growing.Name}' grows without bound, so there is no long run: "
                : $"'{growing.Name}' grows steadily toward a bound that is too far off to simulate: ")
                + Invariant($"a run of {steps:N0} steps reached the state ({state}), and all runs from there went on ")
                + "the same way. Make the model stable, or bound it more tightly. If it does level off in the end, "
                + "start it near there.";
        }

        string subject = survey.Relevant.FirstOrDefault(IsUnbounded) is { } unbounded
            ? $"Either '{unbounded.Name}', which has no bound, never settles, or the chain"
            : "The chain";
        return $"{subject} has another closed class, or a second regime whose weight a simulation cannot find: it can "
            + $"reach the state ({state}), and had not come back from there to its usual states after "
            + Invariant($"{steps:N0} steps. The long run may well lie there. If the chain should recover, make every ")
            + "state lead back to the usual ones.";
    }

    private static bool IsUnbounded(Variable variable) => variable.Bits == 32;

    private static Variable? FindGrowing(Survey survey, uint[] from)
    {
        PlainRuns plain = survey.PlainRuns;
        uint[][] RunOn()
        {
            for (int step = 0; step < Math.Min(MostSteps, MostOperations / Runs / plain.Cost); step++)
            {
                plain.Step(checksFaults: false);
            }

            return [.. Enumerable.Range(0, Runs).Select(row => plain[row])];
        }

        // A state at the edge of its regime is left in one direction too, but only once.
        plain.Start(Enumerable.Repeat(from, Runs));
        (uint[][] early, uint[][] late) = (RunOn(), RunOn());
        return survey.Chain.Variables.Where(survey.Relevant.Contains).FirstOrDefault(variable =>
        {
            int away = variable.Read(from).CompareTo(variable.Read(survey.Home));
            return away != 0 && early.Zip(late).All(
                run => away * ((long)variable.Read(run.Second) - variable.Read(run.First)) >= LeastGrowth);
        });
    }
}

using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Levels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Analysis;

/// <summary>
/// Finds a surveyed model's levels, the moves to take in stages, and what an estimator would still miss.
/// </summary>
internal sealed class Analyser(Survey survey)
{
    /// <summary>Is shown each state that a corner walk passes.</summary>
    public Action<uint[]>? Visitor { get; init; }

    public Findings Analyse(Checked? given)
    {
        // 1. The level that the property suggests, and broader ones to check it.
        List<uint[]> corners = CornerWalks.Send(survey, Visitor);
        Flow[] rare = DerivedLevel.RareParts(survey);
        (Term derived, Term? progress, Detail detail) = DerivedLevel.Find(survey, rare);
        Term level = given is null ? derived : survey.Chain.Terms.AsNumber(given.Value);
        Term[] broad = Rarity.BroadLevels(survey, progress);

        // 2. The rare moves that any of them can climb.
        Staging staging =
            Stage([.. Term.VariablesOf(rare.Length > 0 || given is not null ? [level, .. broad] : broad)]);
        bool isStaged = staging.IsNeededBy(survey.Transitions);
        double slope = level == progress || !isStaged
            ? 1
            : Costs.WithMostDetail(survey, costs => new Probe(level, survey, costs.Spend).FirstSlope ?? 0).Result;

        // 3. What the levels do not lead to. A given level runs alone; the others have weighed all that they read.
        Hazards.Rise[] rises = given is null
            ? [RiseOf(level, slope, isWeighed: true), .. broad.Select(each => RiseOf(each, 1, isWeighed: true))]
            : [RiseOf(level, slope, isWeighed: false)];
        double? Rise(uint[] from, uint[] to) => isStaged ? rises.Max(rise => rise(from, to)) : null;
        uint[]? deadlock =
            corners.Concat(survey.Usual.Select(each => each.State)).Find(survey.Transitions.IsDeadlocked);
        var hazards = new Hazards(survey, corners, Rise);
        return new Findings(
            IsComplement: false,
            given is null ? SavedTerm.Of(level) : null,
            slope,
            [.. broad.Select(SavedTerm.Of)],
            staging,
            [.. survey.Relevant.Select(variable => variable.Index).Order()],
            hazards.Objections(Rise, "Give a level that rises when it fires."),
            [.. survey.Chain.Warnings(deadlock), .. given is null ? Warnings(detail) : []])
        {
            PlainObjections = hazards.Objections((_, _) => null, "Use the ladder, which can climb to it."),
        };
    }

    private static string[] Warnings(Detail detail) => detail switch
    {
        Detail.Direct => ["The model is large, so its derived level weighs each variable by itself."],
        Detail.Plain => ["The model is too large to weigh its variables, so its derived level counts steps."],
        _ => [],
    };

    private Hazards.Rise RiseOf(Term level, double slope, bool isWeighed)
    {
        HashSet<Variable> read = [.. Term.VariablesOf(level)];
        var height = new Interpreter(level);
        return (from, to) => height.At(to) - height.At(from) is var rise && (rise > 0
            || (isWeighed && survey.Relevant.All(each => read.Contains(each) || each.Read(from) == each.Read(to))))
            ? Math.Max(0, rise * slope)
            : null;
    }

    // The rare moves that change some variables.
    private Staging Stage(HashSet<Variable> read) => new(
        [.. Enumerable.Range(0, survey.Jumps.Moves.Count).Where(move =>
            survey.Expander.LeastShares[move] < Staging.Share && survey.Jumps.Moves[move].Written.Any(read.Contains))],
        [.. read.Select(variable => variable.Index).Order()]);
}

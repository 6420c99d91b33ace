using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Levels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Analysis;

/// <summary>Finds a surveyed model's level, the moves to take in stages, and what an estimator would still miss.</summary>
internal sealed class Analyser
{
    private const string Refuted =
        "The level is misleading: in a short trial, one that also counts the model's other rare states found a way to "
        + "the event that this one misses. Give no level, or one that counts all that can lead there.";

    private readonly Survey survey;
    private readonly List<uint[]> corners;
    private readonly Flow[] rare;
    private readonly Lazy<(Term Level, Term? Progress)> derived;
    private Hazards? hazards;

    public Analyser(Survey survey)
    {
        (this.survey, corners, rare) = (survey, CornerWalks.Send(survey), DerivedLevel.RareParts(survey));
        derived = new(() => DerivedLevel.Find(survey, rare));
    }

    /// <summary>Broader levels may replace a derived level, and only cast doubt on a given one.</summary>
    public Findings Analyse(Checked? given)
    {
        LevelledModel first =
            With(given is null ? derived.Value.Level : survey.Chain.Terms.AsNumber(given.Value), given, isBroad: false);
        var contest = new Contest(survey, level => With(level, null, isBroad: true));
        LevelledModel best = contest.Hold(first, () => derived.Value.Progress), chosen = given is null ? best : first;
        bool isRefuted = given is not null && contest.IsFirstRefuted;
        uint[]? deadlock =
            corners.Concat(survey.Usual.Select(each => each.State)).Find(survey.Transitions.IsDeadlocked);
        return new Findings(
            IsComplement: false,
            given is null ? SavedTerm.Of(chosen.Level.Term) : null,
            chosen.Level.Slope,
            chosen.Staging,
            [.. survey.Relevant.Select(variable => variable.Index).Order()],
            isRefuted ? [.. chosen.Objections, new(double.MaxValue, double.MaxValue, Refuted)] : chosen.Objections,
            survey.Chain.Warnings(deadlock));
    }

    private LevelledModel With(Term level, Checked? given, bool isBroad)
    {
        HashSet<Variable> read = [.. Term.VariablesOf(level)];
        Staging staging = rare.Length > 0 || given is not null || isBroad ? Stage(read) : Staging.None;
        StepKernel step = staging.Compile(survey.Transitions, survey.Reward);
        bool isInNats = isBroad || (given is null && level == derived.Value.Progress);
        double slope = isInNats || !step.IsStaged
            ? 1
            : new Probe(level, survey, new Costs(survey, isWeighed: true).Spend).FirstSlope ?? 0;

        // A level that was not given has weighed all the variables that it reads.
        var height = new Interpreter(level);
        double? Rise(uint[] from, uint[] to)
        {
            double rise = height.At(to) - height.At(from);
            bool isWeighed = given is null
                && survey.Relevant.All(each => read.Contains(each) || each.Read(from) == each.Read(to));
            return step.IsStaged && (rise > 0 || isWeighed) ? Math.Max(0, rise * slope) : null;
        }

        Objection[] objections = (hazards ??= new Hazards(survey, corners, Rise)).Objections(Rise);
        var dynamics = new CompiledDynamics(step, [.. survey.Relevant])
        {
            Objections = (events, halfWidth) => Objection.First(objections, events, halfWidth),
        };
        var compiled = new TermLevel(level, given, survey.Chain, slope);
        return new(new Model(dynamics, Question.LongRun, compiled), compiled, staging, objections, isBroad);
    }

    // The rare moves that change the level's variables.
    private Staging Stage(HashSet<Variable> read) => new(
        [.. Enumerable.Range(0, survey.Jumps.Moves.Count).Where(move =>
            survey.Expander.LeastShares[move] < Staging.Share && survey.Jumps.Moves[move].Written.Any(read.Contains))],
        [.. read.Select(variable => variable.Index).Order()]);
}

using System.Text.Json;
using System.Text.Json.Serialization;
using Fvrl.Goals;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;
using Fvrl.Running;

namespace Fvrl.Prism.Analysis;

/// <summary>What the survey of a question about paths decides.</summary>
/// <param name="LongRun">Its findings on the restarted chain.</param>
/// <param name="Hopeless">Usual states of the closed classes in which the goal is out of reach.</param>
/// <param name="HasTraps">Whether a path can come to one of those, or to a state with no way out.</param>
/// <param name="IsUnreachable">Whether no path leads to the goal.</param>
internal sealed record PathFindings(Findings LongRun, uint[][] Hopeless, bool HasTraps, bool IsUnreachable);

/// <summary>The survey of a question about paths, which gives the dynamics and the level for one aim.</summary>
/// <param name="paths">The chain, and what ends its paths.</param>
/// <param name="aim">What the level is to lead toward.</param>
/// <param name="earned">The question's reward, if it has one.</param>
/// <param name="given">The user's level, if there is one.</param>
internal sealed partial class PathSurvey(RestartedChain paths, Aim aim, Reward? earned, Checked? given) : ModelSurvey
{
    // Each look finds the closed classes that the last one's runs ended in.
    private const int MostLooks = 4, StatesOfEachLook = 16;

    private readonly Chain chain = paths.Chain;
    private readonly TermBuilder terms = paths.Chain.Terms;

    // The user's level leads to what is asked, and not to a stop.
    private Checked? Given => aim == Aim.Stop ? null : given;

    public Model Unsurveyed() => chain.Work(() =>
    {
        Term hopeless = paths.Hopeless([]);
        Model plain = new RewardSurvey(paths.Build(hopeless), RewardOf(hopeless), null, Given).Unsurveyed();
        return new Model(plain.Dynamics, plain.Question, plain.Level) { Survey = this, Choice = plain.Choice };
    });

    public override string Run(EventMeter meter) =>
        JsonSerializer.Serialize(chain.Work(() => Find(meter)), PathJson.Default.PathFindings);

    public override Model Apply(string findings) => chain.Work(() =>
    {
        PathFindings found = JsonSerializer.Deserialize(findings, PathJson.Default.PathFindings)!;
        Term hopeless = paths.Hopeless(found.Hopeless);
        Model model = new RewardSurvey(paths.Build(hopeless), RewardOf(hopeless), null, Given)
            .Build(found.LongRun, Question.LongRun);
        var plain = (CompiledDynamics)model.Dynamics;

        // The survey weighs a move against the share of the time in the goal, and the run against the rate of entries.
        double stay = aim is Aim.Goal or Aim.Stop ? 1 / paths.RestartRate : 1;
        string? Object(IEnumerable<Objection> all, long events, double halfWidth) =>
            Objection.First([.. all], events, halfWidth * stay);
        (Objection[] climbing, Objection[] walking) = (found.LongRun.Objections, found.LongRun.PlainObjections ?? []);
        Term traps = terms.Select(
            hopeless, terms.Number(PathFacts.Hopeless), terms.Gate(paths.Absorbed, terms.Number(PathFacts.Absorbed)));
        var dynamics = new CompiledDynamics(plain.Step, plain.Relevant)
        {
            Objections = (events, halfWidth) => Object(climbing, events, halfWidth),
            PlainObjections = (events, halfWidth) => Object(walking, events, halfWidth),
            PassingObjections = (events, halfWidth, climbs) =>
                Object((climbs ? climbing : walking).Where(each => double.IsFinite(each.Impact)), events, halfWidth),
            PathFacts = new(
                traps == terms.Zero ? null : new TermLevel(traps, null, chain), found.HasTraps, found.IsUnreachable),
        };
        return new Model(dynamics, model.Question, model.Level)
        {
            Warnings = model.Warnings,
            Choice = model.Choice,
            BroadLevels = model.BroadLevels,
        };
    });

    private Reward RewardOf(Term hopeless) => aim switch
    {
        Aim.Reward => earned!,
        Aim.Stop => Reward.While(terms.Or(paths.Stop, Trapped(hopeless)), terms.Zero, terms),
        _ => Reward.While(paths.Goal.Value, paths.Goal.Fault, terms),
    };

    private Term Trapped(Term hopeless) => terms.And(terms.Or(hopeless, paths.Absorbed), terms.Not(paths.Decided));

    private PathFindings Find(EventMeter meter)
    {
        // 1. Runs that end in a closed class without the goal show where to restart too.
        uint[][] ends = [];
        Survey Look() => new(paths.Build(paths.Hopeless(ends)), RewardOf(paths.Hopeless(ends)), meter);
        Survey survey = Look();
        bool isUnreachable = Closure.Of(survey, [chain.Initial])?.NeverEarns(paths.Goal.Value) == true;
        for (int look = 1; look < MostLooks && !isUnreachable && EndsOf(survey, ends) is [_, ..] more; look++)
        {
            ends = [.. ends, .. more];
            survey = Look();
        }

        // 2. Walks that ignore the rates come to the traps that no run would.
        var trapped = new Interpreter(Trapped(paths.Hopeless(ends)));
        bool hasTraps = ends.Length > 0 || survey.Usual.Exists(visit => trapped.At(visit.State) != 0)
            || Closure.Of(survey, [chain.Initial])?.NeverEarns(Trapped(paths.Hopeless(ends))) == false;
        Findings found =
            new Analyser(survey) { Visitor = state => hasTraps = hasTraps || trapped.At(state) != 0 }.Analyse(Given);
        return new PathFindings(found, ends, hasTraps, isUnreachable);
    }

    // The commonest of the usual states, if the goal and the start can never again be reached from it.
    private uint[][] EndsOf(Survey survey, uint[][] known)
    {
        Term leadsOn = terms.Any([paths.Goal.Value, paths.Decided, paths.Hopeless(known), paths.Absorbed]);
        uint[][] commonest = [.. survey.Usual.GroupBy(visit => string.Join(',', visit.State))
            .OrderByDescending(visits => visits.Count()).Take(StatesOfEachLook).Select(visits => visits.First().State)];
        return Closure.Of(survey, commonest[..1])?.NeverEarns(leadsOn) == true
            ? Array.FindAll(commonest, state => Closure.Of(survey, [state])?.NeverEarns(leadsOn) == true)
            : [];
    }

    [JsonSerializable(typeof(PathFindings))]
    [JsonSourceGenerationOptions(NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    private sealed partial class PathJson : JsonSerializerContext;
}

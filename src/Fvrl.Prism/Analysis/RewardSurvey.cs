using System.Text.Json;
using System.Text.Json.Serialization;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;
using Fvrl.Running;

namespace Fvrl.Prism.Analysis;

/// <summary>The survey of a long-run property, and the model that its findings give.</summary>
/// <param name="transitions">The chain.</param>
/// <param name="reward">What is earned.</param>
/// <param name="complement">For a probability, the reward of its complement.</param>
/// <param name="given">The user's level, if there is one.</param>
internal sealed partial class RewardSurvey(Transitions transitions, Reward reward, Reward? complement, Checked? given)
    : ModelSurvey
{
    public Reward Reward => reward;

    private Chain Chain => transitions.Chain;

    private LevelChoice Choice => given is null ? LevelChoice.Automatic : LevelChoice.Own;

    /// <summary>The model with no level and no staged move, for a run to survey.</summary>
    public Model Unsurveyed() => Chain.Work(() => new Model(
        new CompiledDynamics(Staging.None.Compile(transitions, reward), Chain.Variables), Question.LongRun, Level.None)
    {
        Survey = this,
        Choice = Choice,
    });

    public override string Run(EventMeter meter) => JsonSerializer.Serialize(Find(meter), Json.Default.Findings);

    public override Model Apply(string findings)
    {
        Findings found = JsonSerializer.Deserialize(findings, Json.Default.Findings)!;
        return Build(found, found.IsComplement ? Question.Complement : Question.LongRun);
    }

    public Findings Find(EventMeter meter) => Chain.Work(() =>
    {
        var survey = new Survey(transitions, reward, meter);
        bool isComplement = complement is not null && survey.Usual.Mean(reward.Rate) > 0.5;
        if (isComplement)
        {
            survey.TurnTo(complement!);
        }

        Findings found = new Analyser(survey).Analyse(given) with { IsComplement = isComplement };
        return LongRunProofs.Add(found, survey, isProbability: complement is not null);
    });

    public Model Build(Findings found, Question question) => Chain.Work(() =>
    {
        StepKernel step = found.Staging.Compile(transitions, found.IsComplement ? complement! : reward);
        var dynamics = new CompiledDynamics(step, [.. found.Relevant.Select(number => Chain.Variables[number])])
        {
            Objections = (events, halfWidth) => Objection.First(found.Objections, events, halfWidth),
            PlainObjections = (events, halfWidth) => Objection.First(found.PlainObjections ?? [], events, halfWidth),
            Proved = (found.EarnsNothing, found.Rhythm),
        };
        Term level = given is null
            ? SavedTerm.Restore(found.Level!, Chain.Variables, Chain.Terms)
            : Chain.Terms.AsNumber(given.Value);
        return new Model(dynamics, question, new TermLevel(level, given, Chain, found.Slope))
        {
            Warnings = found.Warnings,
            Choice = Choice,
            BroadLevels = [.. found.BroadLevels.Select(
                broad => new TermLevel(SavedTerm.Restore(broad, Chain.Variables, Chain.Terms), null, Chain))],
        };
    });

    [JsonSerializable(typeof(Findings))]
    [JsonSourceGenerationOptions(NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    private sealed partial class Json : JsonSerializerContext;
}

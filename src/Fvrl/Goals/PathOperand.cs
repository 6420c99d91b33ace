using Fvrl.Estimation;
using Fvrl.Goals.Paths;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>The answer to a <see cref="PathQuestion"/>: the process that each of its ratios is simulated on.</summary>
internal sealed class PathOperand(PathQuestion question, LevelChoice choice, ExperimentFactory create) : Operand
{
    private readonly Lock gate = new();
    private readonly SurveyedModel?[] models = new SurveyedModel?[Enum.GetValues<Aim>().Length];
    private readonly SurveyRecord?[] surveys = new SurveyRecord?[Enum.GetValues<Aim>().Length];
    private readonly Dictionary<(Role, double?, AttemptSize, bool), LadderExperiment> experiments = [];

    public PathQuestion Question => question;

    public override bool IsChance => Rule.IsChance;

    public override IEnumerable<string> Warnings =>
        models.OfType<SurveyedModel>().SelectMany(model => model.Current.Warnings);

    private PathRule Rule => question.Rule;

    public override OperandPlan Plan(Pilot pilot)
    {
        Array.Clear(surveys);
        experiments.Clear();
        return new RegimeChooser(this, pilot).Choose() with { Surveys = [.. surveys] };
    }

    public override void Recall(OperandPlan plan, EventMeter meter) => plan.Surveys.CopyTo(surveys, 0);

    /// <summary>The dynamics and level for an aim, which are surveyed first if they need that.</summary>
    public Model Surveyed(Aim aim, EventMeter meter)
    {
        surveys[(int)aim] ??= ModelFor(aim).Survey(meter);
        return ModelFor(aim).Given(surveys[(int)aim]);
    }

    public Aim AimOf(OperandPlan plan, Role role) => role switch
    {
        Role.GoalRate => Aim.Goal,
        Role.StopRate => Aim.Stop,
        Role.Whole when IsMiss(plan) && double.IsInfinity(Rule.To) => Aim.Stop,
        _ => question.Aim,
    };

    public override LadderExperiment Experiment(OperandPlan plan, Role role)
    {
        lock (gate)
        {
            var key = (role, plan.Cut, plan.Size, plan.IsComplement);
            return experiments.GetValueOrDefault(key) ?? (experiments[key] = Create(plan, role));
        }
    }

    public override WideDouble Combine(OperandPlan plan, WideDouble[] ratios) =>
        plan.Cut is null ? ratios[0] : new Extrapolation(question, plan, ratios).Value;

    // A chance is bounded, so what no attempt showed is small. Mean holding times may well add up to the same each
    // time.
    public override bool MayBeConstant(OperandPlan plan, Role role) =>
        RuleOf(plan, role).IsChance || Toward(AimOf(plan, role)).Dynamics.Holding != HoldingLaw.AsGiven;

    public override Doubt? Examine(OperandPlan plan, RatioSums[] sums) =>
        plan.NeedsCheck && Extrapolation.Of(question, plan, sums).Mismatch(sums) > Extrapolation.MostMismatch
            ? new Doubt(Extrapolation.Unsettled, IsLasting: true)
            : null;

    public override IReadOnlyList<CurvePoint> Curve(OperandPlan plan, RatioSums[] sums)
    {
        if (Rule.Payoff != Payoff.Goal || double.IsInfinity(Rule.To) || Rule.From == Rule.To || plan.Ratios.Length == 0
            || (plan.Cut is null && IsMiss(plan)))
        {
            return [];
        }

        RatioSums early = sums[Array.FindIndex(plan.Ratios, ratio => ratio.Role is Role.Whole or Role.Early)];
        (double horizon, double share) = (plan.Cut ?? Rule.To, 0);
        CurvePoint[] simulated = [.. early.Shares.Select((part, span) => new CurvePoint(
            horizon * (span + 1) / TimeProfile.Spans, (early.Value * (share += part)).Log / Math.Log(10)))];
        IEnumerable<CurvePoint> later = plan.Cut is null ? [] : Extrapolation.Of(question, plan, sums).Curve();
        return [.. simulated.Concat(later).Where(point => double.IsFinite(point.Log10))
            .Select(point => point with { Log10 = Math.Min(0, point.Log10) })];
    }

    private bool IsMiss(OperandPlan plan) => question.IsNegated && !plan.IsComplement;

    private SurveyedModel ModelFor(Aim aim) => models[(int)aim] ??= new SurveyedModel(question.Toward(aim));

    private Model Toward(Aim aim) => ModelFor(aim).Given(surveys[(int)aim]);

    private PathRule RuleOf(OperandPlan plan, Role role)
    {
        PathRule early = plan.Cut is not { } cut ? Rule
            : !Rule.IsTimed ? Rule with { Steps = (long)cut }
            : Rule with { From = Math.Min(Rule.From, cut), To = cut };

        // A path is undecided at a cut in time if it is older, and at a cut in transitions if it is that old.
        PathRule steady = Rule with { To = double.PositiveInfinity, CountsAfter = plan.Cut - (Rule.IsTimed ? 0 : 0.5) };
        return role switch
        {
            Role.Whole => IsMiss(plan) ? Rule with { Payoff = Payoff.Miss } : Rule,
            Role.Early => early,
            Role.Survival => early with { Payoff = Payoff.Survival },
            Role.GoalRate => steady with { Payoff = Payoff.Goal },
            Role.StopRate => steady with { Payoff = Payoff.Miss },
            _ when Rule.Payoff == Payoff.Goal =>
                steady with { Payoff = Payoff.TimeInGoal, From = double.PositiveInfinity },
            _ => steady with { Payoff = Payoff.Reward },
        };
    }

    private LadderExperiment Create(OperandPlan plan, Role role)
    {
        (Model model, PathRule rule) = (Toward(AimOf(plan, role)), RuleOf(plan, role));
        Question posed = PathDynamics.Posed(rule, plan.Size);
        if (rule.IsCommon)
        {
            return new MonteCarlo.PlainExperiment(
                new SurveyedModel(new Model(model.Dynamics, posed, Level.None)), null);
        }

        bool mustLast = role == Role.Whole && IsMiss(plan) && double.IsFinite(Rule.To);
        return create(new SurveyedModel(new Model(model.Dynamics, posed, mustLast ? new ClockLevel() : model.Level)
        {
            BroadLevels = model.BroadLevels,
            Choice = choice == LevelChoice.Automatic ? model.Choice : choice,
        }));
    }
}

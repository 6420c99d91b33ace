using Fvrl.Models;
using Fvrl.Prism.Analysis;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Properties;
using Fvrl.Prism.Syntax;
using Fvrl.Running;

namespace Fvrl.Prism;

/// <summary>
/// A property of a model, checked and ready to be simulated or solved. Safe to share between threads.
/// </summary>
public sealed class PrismQuery
{
    private readonly PrismModel model;
    private readonly Property property;
    private readonly Bound? bound;
    private readonly PathQuantity? longRun;

    internal PrismQuery(PrismModel model, string text, Property property)
    {
        (this.model, Text, this.property) = (model, text, property);
        (Checked value, bound, _) = PropertyModel.Unwrap(property);
        IsProbability = property.QuantityOf(value.Value) is PathQuantity { IsChance: true };
        longRun = property.QuantityOf(property.Split(property.Root).Value.Value)
            is PathQuantity { Kind: PathKind.Share or PathKind.LongRunReward } asked
            && property.InputsOf(asked.Goal.Value).Length == 0 && property.Chain.Starts is null ? asked : null;
    }

    /// <summary>The property as it was written, without its name.</summary>
    public string Text { get; }

    /// <summary>Whether its value is a probability, as that of <c>P</c> or <c>S</c> is.</summary>
    public bool IsProbability { get; }

    /// <summary>
    /// Whether it is one long-run operator, from one initial state. <see cref="Compile"/> and <see cref="Enumerate"/>
    /// take nothing else.
    /// </summary>
    public bool IsLongRun => longRun is not null;

    /// <summary>Whether its value is compared with a bound, as in <c>P&lt;1e-9 [ ... ]</c>.</summary>
    public bool HasBound => bound is not null;

    /// <summary>Whether all the values in an interval meet the bound, or none does; otherwise null.</summary>
    public bool? Holds(double low, double high) =>
        bound?.Admits(low) == bound?.Admits(high) ? bound?.Admits(low) : null;

    /// <summary>
    /// Surveys and compiles the property now, outside any budget; <see cref="ToModel"/> leaves that to the run. The
    /// same model and property always give the same result.
    /// </summary>
    /// <param name="level">An expression that rises toward the rare event. By default one is derived.</param>
    /// <exception cref="PrismException">
    /// The level is not valid, or the model goes wrong in a state that it can reach.
    /// </exception>
    public PrismSimulation Compile(string? level = null)
    {
        RewardSurvey survey = model.Work(() => SurveyWith(level));
        var meter = new EventMeter(new RunClock(new RunSettings { MaxTime = null }), long.MaxValue);
        Findings found = survey.Find(meter);
        Model surveyed = survey.Build(found with { Warnings = [] }, Question.LongRun);

        // A level that goes wrong at the start is refused now, and not only by an estimator.
        Population start = surveyed.CreatePopulation();
        start.Reserve(1);
        start.Start(0);
        return new PrismSimulation
        {
            Model = surveyed,
            IsComplement = found.IsComplement,
            Level = surveyed.Level.Text,
            SurveyEvents = meter.Events,
            Warnings = found.Warnings,
        };
    }

    /// <summary>
    /// The model whose estimate is the property's value. The estimator surveys it, so the survey keeps to the run's
    /// budgets, can be cancelled, and is saved in a checkpoint. See also <see cref="Estimate.Complement"/>.
    /// </summary>
    /// <param name="level">An expression that rises toward the rare event. By default one is derived.</param>
    /// <exception cref="PrismException">The level is not valid, or the property needs many start states.</exception>
    public Model ToModel(string? level = null) => model.Work(() => new PropertyModel(property, Bind(level)).Build());

    /// <summary>
    /// Lists the reachable states and finds the exact value, with a numerical solver that the caller brings.
    /// </summary>
    /// <param name="solver">Gives the natural logarithm of a problem's answer from each of its origins.</param>
    /// <param name="mostStates">The most states to list, up to <see cref="PrismLimits.States"/>.</param>
    /// <param name="cancellation">Stops the listing.</param>
    /// <exception cref="ModelException">
    /// There are more states, or the model or the property goes wrong in one.
    /// </exception>
    public PrismAnswer Solve(Func<PrismProblem, double[]> solver, int mostStates, CancellationToken cancellation) =>
        model.Work(() =>
            new ExactEvaluation(property, solver, Math.Min(mostStates, PrismLimits.States), cancellation).Answer());

    /// <summary>Lists the reachable states, for an exact solver.</summary>
    /// <exception cref="ModelException">
    /// There are more than <see cref="PrismLimits.States"/>, or the model goes wrong in one.
    /// </exception>
    public PrismChain Enumerate(CancellationToken cancellation = default) => List(PrismLimits.States, cancellation);

    /// <summary>
    /// Lists the reachable states if there are at most so many and none goes wrong; otherwise gives null.
    /// </summary>
    public PrismChain? EnumerateUpTo(int states)
    {
        try
        {
            return List(Math.Min(states, PrismLimits.States), CancellationToken.None);
        }
        catch (ModelException)
        {
            return null;
        }
    }

    private PrismChain List(int mostStates, CancellationToken cancellation) => model.Work(() =>
    {
        Chain chain = model.Transitions.Chain;
        var space = new StateSpace(model.Transitions, SurveyWith(null).Reward) { MostStates = mostStates };
        (int[] starts, int[] targets, double[] rates, double[] rewards) = space.Explore([chain.Initial], cancellation);
        return new PrismChain
        {
            Starts = starts,
            Targets = targets,
            Rates = rates,
            Rewards = rewards,
            Warnings = chain.Warnings(space.Deadlock),
        };
    });

    private Checked? Bind(string? level) =>
        level is null ? null : model.Binder.Bind(ExpressionGrammar.Read(level, "level"), model.Binder.Root);

    private RewardSurvey SurveyWith(string? level) => PropertyModel.LongRunSurvey(
        longRun ?? throw property.Root.Place.Error(
            $"This is not one long-run operator with one initial state. Use {nameof(ToModel)} or {nameof(Solve)}."),
        model.Transitions,
        Bind(level));
}

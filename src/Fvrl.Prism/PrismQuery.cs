using Fvrl.Models;
using Fvrl.Prism.Analysis;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Syntax;
using Fvrl.Running;

namespace Fvrl.Prism;

/// <summary>
/// A long-run property of a model, checked and ready to be simulated or solved. Safe to share between threads.
/// </summary>
public sealed class PrismQuery
{
    private readonly PrismModel model;
    private readonly Reward reward;
    private readonly Reward? complement;

    internal PrismQuery(PrismModel model, string text, Reward reward, Reward? complement) =>
        (this.model, Text, this.reward, this.complement) = (model, text, reward, complement);

    /// <summary>The property as it was written, without its name.</summary>
    public string Text { get; }

    /// <summary>Whether it is a probability, <c>S=? [ ... ]</c>, rather than a reward.</summary>
    public bool IsProbability => complement is not null;

    /// <summary>
    /// Surveys and compiles the property now, outside any budget; <see cref="ToModel"/> leaves that to the run. The same
    /// model and property always give the same result.
    /// </summary>
    /// <param name="level">An expression that rises toward the rare event. By default one is derived.</param>
    /// <exception cref="PrismException">
    /// The level is not valid, or the model goes wrong in a state that it can reach.
    /// </exception>
    public PrismSimulation Compile(string? level = null)
    {
        RewardSurvey survey = SurveyWith(level);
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
    /// <exception cref="PrismException">The level is not valid.</exception>
    public Model ToModel(string? level = null) => SurveyWith(level).Unsurveyed();

    /// <summary>Lists the reachable states, for an exact solver.</summary>
    /// <exception cref="ModelException">
    /// There are more than <see cref="PrismLimits.States"/>, or the model goes wrong in one.
    /// </exception>
    public PrismChain Enumerate(CancellationToken cancellation = default) => List(PrismLimits.States, cancellation);

    /// <summary>Lists the reachable states if there are at most so many and none goes wrong; otherwise gives null.</summary>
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
        var space = new StateSpace(model.Transitions, reward) { MostStates = mostStates };
        (int[] starts, int[] targets, double[] rates, double[] rewards) = space.Explore(cancellation);
        return new PrismChain
        {
            Starts = starts,
            Targets = targets,
            Rates = rates,
            Rewards = rewards,
            Warnings = chain.Warnings(space.Deadlock),
        };
    });

    private RewardSurvey SurveyWith(string? level) => new(
        model.Transitions,
        reward,
        complement,
        level is null
            ? null
            : model.Work(() => model.Binder.Bind(ExpressionGrammar.Read(level, "level"), model.Binder.Root)));
}

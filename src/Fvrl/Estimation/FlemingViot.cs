using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Estimation;

/// <summary>
/// FVEE as published: Algorithm 2 of Mastropietro, Ayesta, Jonckheere and Majewski, Queueing Systems 109(3), 2025. With
/// one absorption set 𝒜, the long-run reward is ∫ P(T_K &gt; t) φₜ(reward) dt / E T_𝒜, plus what is earned inside 𝒜.
/// Its work still grows exponentially with rarity; <see cref="Ladder"/> reaches much further.
/// </summary>
public static class FlemingViot
{
    /// <summary>Estimates a model's long-run reward rate.</summary>
    /// <exception cref="ModelException">
    /// The absorption set does not fit the model, or the model broke its contract.
    /// </exception>
    public static Estimate Estimate(Model model, FlemingViotOptions? options = null, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Question is CompoundQuestion)
        {
            throw new ModelException("The published estimator answers only plain long-run questions. Use the ladder.");
        }

        options ??= new FlemingViotOptions();
        options.Validate(model.CreatePopulation());
        settings ??= new RunSettings();
        var surveyed = new SurveyedModel(model);
        (Estimate estimate, FlemingViotPlan? plan, _) =
            Runner.Run(new FlemingViotExperiment(surveyed, options), settings);
        if (plan is null)
        {
            return surveyed.Answer(estimate);
        }

        var sizes = new Dictionary<string, double> { ["particles"] = plan.Particles, ["arrivals"] = plan.Arrivals };
        if (plan.Level is { } level)
        {
            sizes["absorption"] = level;
        }

        return surveyed.Answer(estimate with { Plan = sizes });
    }
}

/// <summary>J (if the pilot chose it), N and T, and what the pilot found wrong, if anything.</summary>
internal sealed record FlemingViotPlan(double? Level, int Particles, double Arrivals, string? Doubt)
{
    public SurveyRecord? Survey { get; init; }
}

/// <summary>The published estimator's sizing, replications and diagnostics.</summary>
internal sealed class FlemingViotExperiment(SurveyedModel surveyed, FlemingViotOptions options)
    : Experiment<FlemingViotPlan>
{
    // For M/M/1 at load 0.7 this is the paper's choice: the states whose chance is above 0.5%.
    private const double RareShare = 0.0165;
    private const int FewestParticles = 32, MostParticles = 100_000;

    // Where the paper's formula for q does not apply, this gives 1,000 particles at the default error.
    private const double GuessedChance = 1 / 360.0;

    private const string TooFewCycles =
        "The plain run saw too few return cycles to the absorption set. Make it longer (T), or move the set's edge (J) "
        + "nearer the usual states.";

    public override string SavedName => "FlemingViotExperiment";

    public override bool IsNonNegative => surveyed.Current.Process.IsNonNegative;

    public override string UnseenAdvice => "Use more particles (N), a larger absorption set (J), or the ladder.";

    public override FlemingViotPlan Plan(Pilot pilot)
    {
        SurveyRecord? survey = surveyed.Survey(pilot.Meter);
        Model model = surveyed.Current;
        if (model.StandingObjection() is { } objection)
        {
            return new(options.Absorption is null ? 0 : null, FewestParticles, 0, objection) { Survey = survey };
        }

        Mixing? mixing = options.Absorption is null ? Mixing.Find(new Swarm(model), pilot) : null;
        double? level = mixing is null ? null : mixing.LevelReachedBy(RareShare, ofTime: true) ?? mixing.Levels[^1];
        AbsorptionSet absorption = Absorption(level);
        SizingChances? chances = model.Process.ChancesFor(absorption);
        double particles = 1 / ((chances?.Blocking ?? GuessedChance) * options.ParticleError * options.ParticleError);
        double cycles = 1 / (options.CycleError * options.CycleError);
        double? arrivals = options.Arrivals
            ?? (chances?.Boundary > 1e-7 ? Math.Ceiling(cycles / chances.Value.Boundary) : null);
        if (arrivals is null)
        {
            (double, long, long) limit =
                (double.PositiveInfinity, 200, Math.Min(pilot.Meter.Remaining / 4, 50_000_000));
            Cycles trial = new CycleRun(model, absorption).Run(options.BurnIn, limit, pilot.NewStream(), pilot.Meter);
            arrivals = trial.Count > 0 ? cycles * trial.Time / trial.Count : null;
        }

        return new FlemingViotPlan(
            level,
            options.Particles ?? (int)Math.Clamp(Math.Ceiling(particles), FewestParticles, MostParticles),
            arrivals ?? 0,
            mixing?.Doubt ?? (arrivals is null ? TooFewCycles : null))
        {
            Survey = survey,
        };
    }

    public override void Recall(FlemingViotPlan plan, EventMeter meter) => surveyed.Recall(plan.Survey, meter);

    public override Replicator CreateReplicator(FlemingViotPlan plan)
    {
        Model model = surveyed.Given(plan.Survey);
        var plain = new CycleRun(model, Absorption(plan.Level));
        var particles = new ContinuousParticles(model, Absorption(plan.Level));
        return (RandomStream random, EventMeter meter) =>
        {
            Cycles cycles = plain.Run(options.BurnIn, (plan.Arrivals, long.MaxValue, long.MaxValue), random, meter);
            if (cycles.Count <= options.LeastCycles)
            {
                return new Replication(0, 0, Details: [1]);
            }

            plain.Entrances.Resample(particles.States, plan.Particles, random);
            particles.Start(plan.Particles, random);
            return new Replication(
                cycles.Reward + (cycles.Count * particles.Integrate(random, meter)), cycles.Time, Details: [0]);
        };
    }

    public override (RunStatus Status, string Cause)? FindFlaw(FlemingViotPlan plan, Tally tally) =>
        plan.Doubt is null or TooFewCycles || MixingDiagnosis.IsMerelySlow(plan.Doubt)
            ? null
            : Objections.Flaw(surveyed.Current, plan.Doubt);

    public override Doubt? Examine(FlemingViotPlan plan, Tally tally, double halfWidth)
    {
        // Leaving out the replications with few cycles favours short cycles, so it may only happen seldom.
        double withoutEstimate = tally.Details[0];
        if (plan.Doubt is not null || withoutEstimate > 1 + (0.05 * tally.Count))
        {
            return new Doubt(
                plan.Doubt ?? Invariant(
                    $"{withoutEstimate} of {tally.Count} replications gave no estimate. {TooFewCycles}"), true);
        }

        return tally.Hits > 0 ? Objections.Of(surveyed.Current, tally, halfWidth, climbs: false) : null;
    }

    private AbsorptionSet Absorption(double? level) => options.Absorption ?? AbsorptionSet.Below(level!.Value);
}

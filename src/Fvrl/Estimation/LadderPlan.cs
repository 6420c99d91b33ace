using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>A rung's level, and the particles that start from it in each replication.</summary>
internal readonly record struct PlannedRung(float Level, long Particles);

/// <summary>What one replication of the ladder does. Without rungs it is plain Monte Carlo.</summary>
internal sealed record LadderPlan
{
    // A multiple of the likely periods, so that a periodic chain spends the same number of steps in each phase.
    private const int StepMultiple = 120;
    private const int LeastChains = 16, MostChains = 512, LeastParticles = 64;

    // What calling a step costs, in events.
    private const double StepOverhead = 40;

    /// <summary>What the model's survey found, if it has one.</summary>
    public SurveyRecord? Survey { get; init; }

    /// <summary>The level that the rungs are on; null for the model's own.</summary>
    public LevelRecipe? Level { get; init; }

    /// <summary>How a level was learned, if one was.</summary>
    public LevelTraining? Training { get; init; }

    /// <summary>What steps too rare to be drawn would add, where that was measured.</summary>
    public RareDraws? RareDraws { get; init; }

    /// <summary>The relative variance times the events in the last trial, here or at a neighbour; 0 if none.</summary>
    public double Work { get; init; }

    /// <summary>Through how many neighbours, one after another, the plan's size has come without a trial.</summary>
    public int Borrowings { get; init; }

    /// <summary>The steps that each chain of the ground takes before anything counts.</summary>
    public required long WarmUp { get; init; }

    public int Chains { get; init; }

    /// <summary>The steps that count, of each chain.</summary>
    public long Steps { get; init; }

    public PlannedRung[] Rungs { get; init; } = [];

    /// <summary>The events that the rungs of one replication are expected to take.</summary>
    public double RungEvents { get; init; }

    /// <summary>
    /// Whether the time above the first rung is measured by the rungs. Otherwise the ground measures it, which is
    /// cheaper, but would miss a rare state that lasts very long.
    /// </summary>
    public bool TimesRungs { get; init; }

    /// <summary>Whether the pilot climbed above the usual states, and so knows what is earned there.</summary>
    public bool HasClimbed { get; init; }

    /// <summary>What the pilot found wrong, if anything.</summary>
    public string? Doubt { get; init; }

    /// <summary>Whether a smaller plan has failed the diagnostics.</summary>
    public bool IsSuspect { get; init; }

    /// <summary>Whether the budget made the plan smaller than it should be.</summary>
    public bool IsCramped { get; init; }

    public double Events() => ((double)Chains * (WarmUp + Steps)) + RungEvents;

    /// <summary>
    /// The steps after which an excursion is taken never to end. Where calls are dear, so many would take minutes, and
    /// they are a sixteenth: still thousands of relaxation times.
    /// </summary>
    public long Patience(Model model) => ((1 << 22) + (1024 * WarmUp)) / (model.Dynamics.CallCost > 0 ? 16 : 1);

    /// <summary>
    /// Gives the ground about so many counted events, on as many chains as balance their warm-up against the cost of
    /// calling a step. There are enough to fill the vectors, unless the ground would then take more than
    /// <paramref name="atMost"/> events.
    /// </summary>
    public LadderPlan WithGround(double events, double atMost = double.PositiveInfinity)
    {
        double least = Math.Max(WarmUp, 2 * StepMultiple);
        int chains = (int)Math.Clamp(
            Math.Min(Math.Sqrt(StepOverhead * events / least), events / least) / LeastChains,
            1,
            MostChains / LeastChains) * LeastChains;
        chains = (int)Math.Clamp(atMost / (WarmUp + least), 1, chains);
        double steps = Math.Max(least, Math.Min(events / chains, (atMost / chains) - WarmUp));
        return this with { Chains = chains, Steps = (long)Math.Ceiling(steps / StepMultiple) * StepMultiple };
    }

    /// <summary>Multiplies the ground's counted events by one factor, and every rung's particles by another.</summary>
    public LadderPlan Scaled(double ground, double rungs, double groundAtMost = double.PositiveInfinity) =>
        WithGround(ground * Chains * Steps, groundAtMost) with
        {
            Rungs = [.. Rungs.Select(
                rung => rung with { Particles = Math.Max(LeastParticles, (long)(rung.Particles * rungs)) })],
            RungEvents = RungEvents * rungs,
        };

    /// <summary>The plan, made to count whole periods in each half of the ground, and nothing before them.</summary>
    public LadderPlan InStepWith(Rhythm? rhythm) => rhythm is null ? this : this with
    {
        WarmUp = Math.Max(WarmUp, rhythm.LeadIn),
        Steps = (long)Math.Ceiling(Steps / (2.0 * rhythm.Period)) * 2 * rhythm.Period,
    };

    /// <summary>The plan, made smaller if a replication would take more than so many events.</summary>
    public LadderPlan Within(double events)
    {
        double factor = events / Events();
        return factor >= 1 ? this : Scaled(factor, factor, events - (factor * RungEvents)) with { IsCramped = true };
    }
}

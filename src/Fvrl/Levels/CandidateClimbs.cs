using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>Climbs the levels at hand: the model's own, each number in the state, up and down, and their sum.</summary>
internal sealed class CandidateClimbs(Model model, Mixing mixing, Pilot pilot)
{
    // While nothing has been earned, every number is first climbed this many nats (to 1e-22), and only then further.
    private const double FirstDepth = 50;

    // All the numbers' climbs together, so that many numbers do not make the pilot long.
    private const double EventsOfNumbers = 3e7;

    // A broad level shares its particles among all that is rare, so it needs many to follow any one way.
    private const int Particles = 512, BroadParticles = 4096;

    public Model Model => model;

    public Mixing Mixing => mixing;

    /// <summary>The numbers in the state, but for its clocks and counters.</summary>
    public int[] Numbers { get; } = [.. Enumerable.Range(0, mixing.Observables).Except(mixing.Clocks)];

    public List<Candidate> Candidates { get; } = [];

    /// <summary>
    /// The candidate that found the most. A poor level finds too little far more often than too much.
    /// </summary>
    public Candidate Best =>
        Candidates.MaxBy(each => (each.HasRungs && each.Ascent.HasEarned, each.Ascent.LogRewardOfStep))!;

    /// <summary>
    /// The level to lead with, until one is learned: the model's own, unless another found ten times as much, which
    /// chance does less than once in ten.
    /// </summary>
    public Candidate Lead => Candidates.MaxBy(each => (
        each.HasRungs,
        each.LogRareReward + (each.Part.Features is [FeatureRows.OwnLevel] ? Math.Log(10) : 0),
        each.Ascent.HasEarned))!;

    public bool HasClimbedNumbers { get; private set; }

    /// <summary>The logarithm of the least flux worth climbing to, or null while nothing has been earned.</summary>
    public double? LeastFlux => Candidates.Any(each => each.Ascent.HasEarned) && Best.Ascent is var best
        ? Candidates.Min(each => each.LeastFlux(best)) - Candidate.Negligible
        : null;

    public void ClimbLevelsOfModel()
    {
        for (int index = model.Level == Level.None ? 1 : 0; index <= model.BroadLevels.Count; index++)
        {
            double events = Afford(index == 0 ? 2e7 : 6e6, 16);
            try
            {
                var effort = index == 0
                    ? new ClimbEffort(Particles, events, LeastFlux, RungFinder.LookAhead)
                    : new ClimbEffort(BroadParticles, events, LeastFlux - FirstDepth, RungFinder.LookAhead);
                Candidates.Add(Climb(new LevelPart([FeatureRows.OwnLevel - index]), effort));
            }
            catch (ModelException) when (index > 0 && model.Process.HasUnboundedNumbers)
            {
                // Without a bound, a variable overflows any rate in the end, which is no fault of the model.
            }
        }
    }

    public void ClimbNumbers()
    {
        HasClimbedNumbers = true;
        LevelPart[] parts = [.. Numbers.Select(number => new LevelPart([number]))];
        parts = Numbers.Length > 1 ? [new LevelPart(Numbers), .. parts] : parts;
        parts = [.. parts, .. parts.Select(part => part with { Sign = -1 })];
        double events = Math.Min(4e6, Afford(EventsOfNumbers, 8) / parts.Length);
        void ClimbEach(double depth) => Array.ForEach(
            parts,
            part => Candidates.Add(
                Climb(part, new(Particles / 2, events, LeastFlux, Candidate.Negligible) { Depth = depth })));
        ClimbEach(FirstDepth);
        if (LeastFlux is null)
        {
            Candidates.RemoveRange(Candidates.Count - parts.Length, parts.Length);
            ClimbEach(double.PositiveInfinity);
        }
    }

    /// <summary>Climbs a learned level. It is not added to the candidates.</summary>
    public Candidate Climb(LevelPart part) =>
        Climb(part, new ClimbEffort(Particles, Afford(1e7, 32), LeastFlux, Candidate.Negligible));

    private double Afford(double events, int parts) => Math.Min(events, pilot.Meter.Remaining / parts);

    private Candidate Climb(LevelPart part, ClimbEffort effort)
    {
        Model levelled = model.With(part.Alone(model));
        effort = effort with { Particles = (int)Math.Clamp(effort.Events / 1000, 64, effort.Particles) };
        var climbed = new Candidate(part, levelled, new TrialClimb(levelled, pilot, effort).Run(mixing));
        return climbed;
    }
}

using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>
/// Learns a level from the simulator alone. Each round fits a network to short runs from the states that the climbs
/// have kept, and then climbs with that network, which finds better states to learn from.
/// </summary>
internal sealed class LevelLearner
{
    /// <summary>The most inputs. With more, the level is learned from those that move most on the way up.</summary>
    public const int MostInputs = 128;

    // Each round keeps this share of the later rounds' examples. The first keep every way in sight, so they all stay.
    private const double Retention = 0.6;

    // Adam's steps in a round: fewer where inputs are many, so that a round's time stays bounded.
    private const int MostSteps = 5000, LeastSteps = 2000;
    private const double EvaluationsOfInputs = 5e5;

    // The usual states' value is this many nats below that of an entrance to the first rung.
    private const double BelowFirstRung = 1.5;

    // Against a deadline, most usual states are hopeless, and nothing pins the value of the start. The fit's small
    // errors add up from the target down, so without room below, the first rungs sink to the floor and lose their
    // order. This share of the values' range is added there.
    private const float RoomBelowStart = 0.4f;

    private readonly CandidateClimbs climbs;
    private readonly Pilot pilot;
    private readonly RandomStream random;
    private readonly int[] features;
    private readonly float[][] usual;
    private readonly List<Example> first;
    private List<Example> later = [];
    private Ascent guide;
    private ValueNetwork? network;

    /// <param name="climbs">It has climbed every candidate, and one has earned.</param>
    /// <param name="pilot">The run's pilot.</param>
    public LevelLearner(CandidateClimbs climbs, Pilot pilot)
    {
        (this.climbs, this.pilot, random, guide) = (climbs, pilot, pilot.NewStream(), climbs.Best.Ascent);
        features = [.. climbs.Model.Level == Level.None ? (int[])[] : [FeatureRows.OwnLevel], .. Inputs(climbs)];
        features = [.. features, .. climbs.Mixing.Clocks.TakeLast(climbs.Model.Process.ClockNumbers)];
        float[][] states =
            new FeatureRows(climbs.Model, features).ReadEach(climbs.Mixing.Usual, climbs.Mixing.Count, features);
        usual = [.. features.Select((_, input) => states.Select(state => state[input]).Order().ToArray())];
        first = [.. climbs.Candidates.Where(each => each.HasRungs).SelectMany(RollOut)];
    }

    public List<TrainingRound> Rounds { get; } = [];

    /// <summary>Runs a round, and returns the level that it climbed; or null if the fit diverged.</summary>
    public Candidate? Round()
    {
        // 1. The known values, and a first guess at the others.
        Example[] examples = [.. first, .. later];
        random.Shuffle(examples);
        ValueBounds bounds = Bounds(examples);
        float[] guesses = network?.Evaluate([.. examples.Select(example => example.Features)])
            ?? [.. examples.Select(example => Math.Clamp(example.Guess, bounds.Floor, bounds.Top))];

        // 2. A fresh network, so that no unit stays dead from an earlier round.
        var set = new TrainingSet(examples, guesses, bounds);
        int steps = (int)Math.Clamp(EvaluationsOfInputs / (set.Inputs + 2) / set.Ends * 2, LeastSteps, MostSteps);
        network = new NetworkFit(set, bounds, random).Run(steps, pilot.Meter);
        if (!network.Weights.All(float.IsFinite))
        {
            return null;
        }

        // 3. A climb on it, for the next round to learn from. Among states that it has not seen, a network may reach
        // the target's value long before the target, so it has no top here, and the flux ends the climb.
        Candidate climbed = climbs.Climb(new LevelPart(features) { Network = network with { Top = float.MaxValue } });
        guide = climbed.Ascent.HasEarned && climbed.HasRungs ? climbed.Ascent : guide;
        later = [.. later.Where(_ => random.NextDouble() < Retention), .. RollOut(climbed)];
        double log = climbed.Ascent.LogRate(climbs.Model.Process);
        Rounds.Add(new TrainingRound(pilot.Meter.Events, double.IsFinite(log) ? log / Math.Log(10) : null, null));
        return climbed;
    }

    /// <summary>
    /// How far a network's level moves, on the way up, when each input is put back at its usual value.
    /// </summary>
    public Dictionary<string, double> Importance(ValueNetwork learned)
    {
        // The learned climbs' states are those on the way up, and every eighth is plenty.
        float[][] states = [.. later.Where((_, index) => index % 8 == 0).Select(example => example.Features)];
        float[] levels = learned.Evaluate(states);
        double[] moves = [.. usual.Select((values, input) => learned
            .Evaluate([.. states.Select(float[] (state) =>
                [.. state[..input], values[values.Length / 2], .. state[(input + 1)..]])])
            .Zip(levels, (changed, level) => (double)Math.Abs(changed - level)).Sum())];
        return features.Zip(moves).GroupBy(each => FeatureRows.NameOf(climbs.Model, each.First))
            .ToDictionary(each => each.Key, each => each.Sum(one => one.Second) / Math.Max(moves.Sum(), 1e-30));
    }

    private static IEnumerable<int> Inputs(CandidateClimbs climbs)
    {
        int[] numbers = climbs.Numbers;
        var rows = new FeatureRows(climbs.Model, numbers);
        float[][] states = [.. climbs.Candidates.SelectMany(candidate => candidate.Ascent.Stages)
            .Where(stage => stage.States is not null)
            .SelectMany(stage => rows.ReadEach(stage.States!, TrialClimb.Kept, numbers))];
        return numbers.Select((number, i) => (number, Moves: states.Count(state => state[i] != states[0][i])))
            .Where(each => each.Moves > 0)
            .OrderByDescending(each => Math.Min(each.Moves, states.Length - each.Moves))
            .Take(MostInputs).Select(each => each.number).Order();
    }

    // The reward below which 95% of the answer is earned, so that a freak does not set the scale.
    private static float TopOf(Example[] examples)
    {
        Example[] earning = [.. examples.Where(each => float.IsFinite(each.LogReward)).OrderBy(each => each.LogReward)];
        if (earning.Length == 0)
        {
            return examples.Max(example => example.Ends.Max(end => end.LogReward));
        }

        double most = earning.Max(each => each.LogShare + each.LogReward);
        double Part(Example each) => Math.Exp(each.LogShare + each.LogReward - most);
        double left = 0.95 * earning.Sum(Part);
        return earning.First(each => (left -= Part(each)) <= 0).LogReward;
    }

    private ValueBounds Bounds(Example[] examples)
    {
        double firstFlux = guide.Stages.Count > 1 ? guide.ForEachStep(guide.Stages[1].Flux) : 0;
        float floor = (float)(guide.LogRewardOfStep - firstFlux - BelowFirstRung);
        float top = Math.Max(TopOf(examples), floor + 3);
        floor -= climbs.Model.Process.ClockNumbers > 0 ? RoomBelowStart * (top - floor) : 0;
        int tail = usual[0].Length / 100;
        bool IsUsual(float[] state)
        {
            for (int input = 0; input < state.Length; input++)
            {
                if (state[input] < usual[input][tail] || state[input] > usual[input][^(tail + 1)])
                {
                    return false;
                }
            }

            return true;
        }

        return new ValueBounds(floor, top, (float)guide.LogRewardOfStep, IsUsual);
    }

    private List<Example> RollOut(Candidate climbed) =>
        new Rollouts(climbed, climbs.Mixing, features, pilot).Make(climbs.LeastFlux!.Value);
}

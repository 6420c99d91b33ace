using System.Runtime.CompilerServices;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>Where a short run ended.</summary>
/// <param name="Features">The state's.</param>
/// <param name="LogWeight">0, or for the end of a rare move that the run passed by, the log of its chance.</param>
/// <param name="LogReward">Of the largest reward on the way, in magnitude.</param>
/// <param name="IsLow">Whether the level that was climbed is back at its median or below.</param>
internal readonly record struct RolloutEnd(float[] Features, float LogWeight, float LogReward, bool IsLow)
{
    /// <summary>Whether the attempt has ended. What the next one earns is no part of this one's value.</summary>
    public bool IsOver { get; init; }
}

/// <summary>A state to learn from, and the ends of the short runs from it.</summary>
/// <param name="Features">The state's.</param>
/// <param name="Ends">
/// Their weighted values, summed and divided by <see cref="Rollouts.Copies"/>, estimate its own.
/// </param>
/// <param name="LogShare">The logarithm of the share of all visits that it stands for.</param>
/// <param name="LogReward">Of its own reward, in magnitude.</param>
/// <param name="Guess">The log of what an entrance to its band earned.</param>
internal sealed record Example(float[] Features, RolloutEnd[] Ends, double LogShare, float LogReward, float Guess)
{
    /// <summary>The logarithm of the flux into its band, for each transition of a plain run.</summary>
    public float LogFlux { get; init; }
}

/// <summary>
/// Makes examples from the states that a climb kept. From each, a few runs go on until the level has risen by two
/// rungs, has fallen by three or to its median, or for 32 steps. Longer runs are noisier than they are telling.
/// </summary>
internal sealed class Rollouts(Candidate climbed, Mixing mixing, int[] features, Pilot pilot)
{
    public const int Copies = 8;

    private const int Kept = TrialClimb.Kept, Runs = Copies * Kept;
    private const int RungsUp = 2, RungsDown = 3, MostSteps = 32;

    private readonly Population runs = Reserved(climbed), ends = Reserved(climbed), proposals = Reserved(climbed);
    private readonly FeatureRows rows = new(climbed.Model, features);
    private readonly RandomLanes lanes = new(pilot.NewStream());
    private readonly Visits visits = new(needsTimes: false);
    private readonly float median = mixing.With(climbed.Model).Median;
    private readonly Run[] records = new Run[Runs];
    private readonly int[] origins = new int[Runs], going = new int[Runs];

    /// <summary>The examples of the bands whose flux, as a logarithm, is above a bound.</summary>
    public List<Example> Make(double leastFlux) => [.. Enumerable.Range(0, climbed.Ascent.Stages.Count)
        .Where(band => climbed.Ascent.Stages[band] is { States: not null } stage
            && climbed.Ascent.ForEachStep(stage.Flux) > leastFlux)
        .SelectMany(FromBand)];

    private static Population Reserved(Candidate climbed)
    {
        Population population = climbed.Model.CreatePopulation();
        population.Reserve(Runs);
        return population;
    }

    private Example[] FromBand(int band)
    {
        Ascent ascent = climbed.Ascent;
        Stage stage = ascent.Stages[band];
        for (int run = 0; run < Runs; run++)
        {
            (origins[run], going[run], records[run]) = (run, run % Kept, default);
        }

        runs.Gather(stage.States!, going, 0);
        for (int run = 0; run < Runs && runs.Core.HasStages; run++)
        {
            runs.Withdraw(run, proposals, run);
        }

        runs.Relevel(0, Runs);
        proposals.Gather(runs, origins, 0);
        float[][] starts = rows.ReadEach(runs, Kept, features);
        float Rung(int at) => at < 1 ? float.NegativeInfinity
            : at < ascent.Stages.Count ? ascent.Stages[at].Floor
            : float.PositiveInfinity;
        Simulate(Rung(band - RungsDown), Rung(band + RungsUp));

        float[][] ended = rows.ReadEach(ends, Runs, features);
        float[][]? proposed = runs.Core.HasStages ? rows.ReadEach(proposals, Runs, features) : null;
        RolloutEnd Plain(int run) =>
            new(ended[run], 0, (float)Math.Log(records[run].Reward), ends.Levels[run] <= median)
            {
                IsOver = ends.Levels[run] == Dynamics.LevelBetweenAttempts,
            };
        RolloutEnd Rare(int run) => new(
            proposed[run],
            (float)Math.Log(records[run].Proposals * records[run].Chance),
            LogReward: float.NegativeInfinity,
            IsLow: false);
        double share = ascent.ForEachStep(stage.Visits) - Math.Log(Kept);
        float guess = band == 0 ? float.NegativeInfinity : (float)ascent.LogValue(band);
        return [.. starts.Select((start, state) =>
        {
            int[] own = [.. Enumerable.Range(0, Copies).Select(copy => state + (copy * Kept))];
            RolloutEnd[] all = [.. own.Select(Plain), .. proposed is null ? [] : own.Select(Rare)];
            return new Example(start, all, share, (float)Math.Log(own.Max(run => records[run].FirstReward)), guess)
            {
                LogFlux = (float)ascent.ForEachStep(stage.Flux),
            };
        })];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Simulate(float low, float high)
    {
        for (int run = 0; run < Runs; run++)
        {
            records[run].BeganHigh = runs.Levels[run] > median;
        }

        for (int step = 1, count = Runs; count > 0; step++)
        {
            bool hasEarned = runs.Step(0, count, lanes, visits);
            pilot.Meter.Count(count);
            int kept = 0;
            for (int slot = 0; slot < count; slot++)
            {
                ref Run record = ref records[origins[slot]];
                record.Reward =
                    hasEarned ? Math.Max(record.Reward, Math.Abs(visits.Rewards.Span[slot])) : record.Reward;
                record.FirstReward = step == 1 ? record.Reward : record.FirstReward;
                float level = runs.Levels[slot];
                bool hasMoved = !PassesBy(slot, ref record);
                if (step == MostSteps || level == Dynamics.LevelBetweenAttempts
                    || (hasMoved && (level >= high || level < low || (record.BeganHigh && level <= median))))
                {
                    ends.Copy(runs, slot, origins[slot]);
                }
                else
                {
                    (origins[kept], going[kept++]) = (origins[slot], slot);
                }
            }

            if (kept < count)
            {
                runs.Gather(runs, going.AsSpan(0, kept), 0);
            }

            count = kept;
        }

        ends.Relevel(0, Runs);
    }

    // So few runs would never take a rare move, so each run takes none, and stands for all that it was offered by one
    // of them, drawn uniformly.
    private bool PassesBy(int slot, ref Run record)
    {
        if (!runs.Core.HasStages || runs.Withdraw(slot, ends, origins[slot]) is not (> 0 and var chance))
        {
            return false;
        }

        if (lanes.Stream.Next(++record.Proposals) == 0)
        {
            proposals.Copy(ends, origins[slot], origins[slot]);
            record.Chance = chance;
        }

        return true;
    }

    private struct Run
    {
        public double Reward, FirstReward, Chance;
        public int Proposals;
        public bool BeganHigh;
    }
}

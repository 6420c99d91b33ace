using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// Steps states from every band with one draw forced to a tiny chance, at either end of its range, and sees how far the
/// level jumps. That chance, times the visits to the band, times the value of where it lands, is what such steps add to
/// the answer.
/// </summary>
internal sealed class ForcedDraws
{
    private const int FirstDecade = 3, Decades = 16, MostDraws = 12;

    // A step that gains less, in nats, is one that the ladder takes by other draws too.
    private const double LeastGain = 2;

    // A draw may switch on a part of the state that no sample has seen move, and that the level therefore ignores.
    private const int StepsToFollow = 4096, MostFollowed = 64;

    private readonly Ascent ascent;
    private readonly EventMeter meter;
    private readonly RandomStream seeds, forced = new(0) { InvertsNormals = true };
    private readonly Population trial;
    private readonly float[] rungs;
    private readonly double[] values, numbers;
    private readonly double?[] constants;
    private readonly int mostBands;
    private int followed;

    public ForcedDraws(Model model, Ascent ascent, Pilot pilot)
    {
        (this.ascent, meter, seeds, trial) = (ascent, pilot.Meter, pilot.NewStream(), model.CreatePopulation());
        trial.Reserve(1);

        // Each forced step is a call of its own.
        mostBands = model.Dynamics.CallCost > 0 ? 6 : 40;
        int[] bands = [.. Enumerable.Range(1, ascent.Stages.Count - 1).Where(band => ascent.LogValue(band) > -1e300)];
        rungs = [.. bands.Select(band => ascent.Stages[band].Floor)];
        values = [.. bands.Select(band => ascent.LogValue(band) - ascent.LogRewardOfStep)];
        numbers = new double[trial.Observables];
        double[][] seen = [.. ascent.Stages.Where(stage => stage.States is not null)
            .SelectMany(stage => Enumerable.Range(0, ascent.Kept).Select(i => Numbers(stage.States!, i).ToArray()))];
        constants = [.. numbers.Select((_, n) =>
            seen.Length > 0 && seen.All(state => state[n] == seen[0][n]) ? seen[0][n] : (double?)null)];
    }

    /// <summary>The chance that a draw lies in a decade at one end of its range.</summary>
    public static double Chance(int decade) => 0.9 * Math.Pow(10, -decade);

    public RareDraws Measure()
    {
        double[] shares = new double[Decades];
        double beyond = 0;

        // Many bands are thinned evenly, and each that is tried then stands for its neighbours too.
        int spacing = 1 + (int)(rungs.Length / Math.Clamp(meter.Remaining / 1e6, 2, mostBands));
        for (int band = 0; band <= rungs.Length; band += band == 0 ? 1 : spacing)
        {
            Stage stage = ascent.Stages[band];
            double visits = ascent.ForEachStep(stage.Visits) + Math.Log((band == 0 ? 1.0 : spacing) / ascent.Kept);
            for (int way = 0; stage.States is { } states && way < 2 * MostDraws; way++)
            {
                double[][] jumps = [.. Enumerable.Range(0, ascent.Kept)
                    .Select(slot => Jumps(states, slot, way / 2, isHigh: way % 2 == 1)).OfType<double[]>()];
                if (jumps.Length == 0)
                {
                    break;
                }

                for (int decade = FirstDecade; decade < Decades; decade++)
                {
                    shares[decade] += Chance(decade) * jumps.Sum(jump => Exp(visits + jump[decade]));
                }

                beyond += band == 0 ? Extrapolate(jumps) : 0;
            }
        }

        return new RareDraws(shares, beyond, rungs.Length + 1);
    }

    private static double Exp(double log) => Math.Exp(Math.Min(log, 600));

    // For each decade, the log of the value where the step lands; null if the step does not make so many draws.
    private double[]? Jumps(Population states, int slot, int draw, bool isHigh)
    {
        double[] jumps = new double[Decades];
        Array.Fill(jumps, double.NegativeInfinity);
        double from = Value(states.Levels[slot]);
        double? afterSwitch = null;
        for (int decade = Decades - 1; decade >= FirstDecade; decade--)
        {
            // The middle of the decade. At the last, it is a few steps of 2^-53 from the end.
            ulong word = (ulong)Math.ScaleB(0.4 * Math.Pow(10, -decade), 64);
            Xoshiro start = forced.Generator = seeds.Generator.Forcing(draw, isHigh ? ~word : word);
            trial.Copy(states, slot, 0);
            Visit visit = trial.StepOne(0, forced);
            meter.Count(1);
            if (!start.HasDrawnMoreThan(draw, forced.Generator))
            {
                return decade == Decades - 1 ? null : jumps;
            }

            double value = Math.Max(Value(trial.Levels[0]), Worth(visit.Reward));
            value = HasSwitched() ? Math.Max(value, afterSwitch ??= Follow()) : value;
            jumps[decade] = value > from + LeastGain ? value : jumps[decade];
        }

        return jumps;
    }

    // A jump that grows faster than log(1 / chance) is taken to go on growing by the same factor.
    private double Extrapolate(double[][] jumps)
    {
        const int Span = 4;
        const double LeastGrowth = 1.15;
        double Typical(int decade) => jumps.Select(jump => jump[decade]).OrderDescending().ElementAt(jumps.Length / 4);
        double last = Typical(Decades - 1), middle = Typical(Decades - 1 - Span);
        double first = Math.Max(values.FirstOrDefault(), Typical(Decades - 1 - (2 * Span)));
        double growth = Math.Pow((last - middle) / (middle - first), 1.0 / Span), share = 0;
        if (!(last > middle && middle > first && growth > Math.Pow(LeastGrowth, 1.0 / Span)))
        {
            return 0;
        }

        double top = values.DefaultIfEmpty().Max();
        double rise = (last - middle) / Span * Math.Pow(growth, (Span + 1) / 2.0);
        for (int decade = Decades; last < top; decade++, rise *= growth)
        {
            last = Math.Min(top, last + rise);
            share += Exp(last - (decade * Math.Log(10)));
        }

        return share;
    }

    private double Follow()
    {
        (double best, double earned) = (double.NegativeInfinity, 0);
        for (int step = followed++ < MostFollowed ? 0 : StepsToFollow; step < StepsToFollow && HasSwitched(); step++)
        {
            earned += Math.Abs(trial.StepOne(0, seeds).Reward);
            best = Math.Max(best, Value(trial.Levels[0]));
            meter.Count(1);
        }

        return Math.Max(best, Worth(earned));
    }

    private bool HasSwitched()
    {
        ReadOnlySpan<double> now = Numbers(trial, 0);
        for (int n = 0; n < now.Length; n++)
        {
            if (constants[n] is { } usual && now[n] != usual)
            {
                return true;
            }
        }

        return false;
    }

    private ReadOnlySpan<double> Numbers(Population states, int slot)
    {
        states.Observe(slot, numbers);
        return numbers;
    }

    private double Worth(double reward) => Math.Log(Math.Abs(reward)) - ascent.LogRewardOfStep;

    // The log of what an entrance to a level earns, in mean rewards of one step: log-linear between the rungs.
    private double Value(float level)
    {
        int above = Array.FindIndex(rungs, rung => rung > level);
        return above == 0 || rungs.Length == 0 ? 0
            : above < 0 ? values[^1]
            : double.Lerp(
                values[above - 1], values[above], (level - rungs[above - 1]) / (rungs[above] - rungs[above - 1]));
    }
}

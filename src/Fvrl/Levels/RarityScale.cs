using Fvrl.Estimation;
using Fvrl.Models.Recipes;

namespace Fvrl.Levels;

/// <summary>
/// How rare a level's values are, in nats, so that unlike levels can be compared. A value's rarity is the mean of −log
/// of the flux into it and of the visits at or above it. The first would give two levels equal numbers of particles,
/// and the second equal numbers of transitions; the mean is the share with the least work (Neyman's allocation).
/// </summary>
internal sealed class RarityScale
{
    // So many states must bear out what another climb says, or one heavy state from a low band could.
    private const int LeastStates = 4;

    private const double LeastStep = 0.05;

    // A knot is dropped if the map then moves by less, in nats.
    private const double Tolerance = 0.4;

    // The nats that an endless map goes on for, below its first rung and above its last.
    private const double Below = 50, Above = 1000;

    private readonly double[] levels, rarities;

    /// <param name="candidate">A level with at least one rung.</param>
    /// <param name="others">
    /// Other climbs. A misleading level finds far too few visits to its own high values, which a better one meets.
    /// </param>
    public RarityScale(Candidate candidate, IEnumerable<Ascent> others)
    {
        Ascent own = candidate.Ascent;
        List<(float Level, double LogShare)>[] samples = [.. others.Where(other => other != own).Select(candidate.In)];
        int count = own.Stages.Count - 1;
        (levels, rarities) = (new double[count], new double[count]);
        for (int k = 0; k < count; k++)
        {
            Stage stage = own.Stages[k + 1];
            double flux = own.ForEachStep(stage.Flux);
            double visits = Math.Max(flux, own.ForEachStep(own.From(k + 1, each => each.Visits)));
            double most = samples.Select(sample => LogShareFrom(sample, stage.Floor)).Append(visits).Max();
            (levels[k], rarities[k]) = (stage.Floor, -((flux + visits) / 2) - (most - visits));
        }

        for (int k = count - 2; k >= 0; k--)
        {
            rarities[k] = Math.Min(rarities[k], rarities[k + 1] - LeastStep);
        }
    }

    public double Greatest => rarities[^1];

    // A single rung is a step, and shows no slope.
    private double UnitsOfNat => levels.Length > 1
        ? (levels[^1] - levels[0]) / (rarities[^1] - rarities[0])
        : Math.Max(1, Math.Abs(levels[0]));

    /// <summary>The map from the level to its rarity, which goes on beyond the rungs at their mean slope.</summary>
    public Knot[] Endless() => [Beyond(0, -Below), .. Knots(levels.Length, 0), Beyond(levels.Length - 1, Above)];

    /// <summary>
    /// The map to its rarity less a setback, from its first rung until it gives <paramref name="most"/>.
    /// </summary>
    public Knot[] SetBack(double setback, double most) =>
        Knots(Math.Max(1, rarities.Count(rarity => rarity - setback <= most)), setback) switch
        {
            [var only] => [only, only with { From = Beyond(0, 1).From }],
            var knots => knots,
        };

    private Knot Beyond(int rung, double nats) =>
        new((float)Math.Clamp(levels[rung] + (nats * UnitsOfNat), -1e38, 1.5e38), (float)(rarities[rung] + nats));

    private Knot[] Knots(int count, double setback)
    {
        bool IsStraight(int from, int to) => Enumerable.Range(from + 1, to - from - 1).All(k => Tolerance > Math.Abs(
            rarities[k]
            - double.Lerp(rarities[from], rarities[to], (levels[k] - levels[from]) / (levels[to] - levels[from]))));
        List<int> kept = [0];
        for (int k = 1; k < count; k++)
        {
            kept.AddRange(k == count - 1 || !IsStraight(kept[^1], k + 1) ? [k] : []);
        }

        return [.. kept.Select(k => new Knot((float)levels[k], (float)(rarities[k] - setback)))];
    }

    private static double LogShareFrom(List<(float Level, double LogShare)> sample, float floor)
    {
        // The sample runs from the lowest band, so the heaviest states come first.
        (int seen, double first, double sum) = (0, double.NegativeInfinity, 0);
        foreach ((float level, double share) in sample)
        {
            if (level >= floor && ++seen >= LeastStates)
            {
                first = seen == LeastStates ? share : first;
                sum += Math.Exp(share - first);
            }
        }

        return first + Math.Log(sum);
    }
}

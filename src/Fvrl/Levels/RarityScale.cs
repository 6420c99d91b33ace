using Fvrl.Estimation;

namespace Fvrl.Levels;

/// <summary>
/// How rare a level's values are, in nats, so that unlike levels can be compared. A value's rarity is the mean of −log of
/// the flux into it and of the visits at or above it. The first would give two levels equal numbers of particles, and
/// the second equal numbers of transitions; the mean is the share with the least work (Neyman's allocation).
/// </summary>
internal sealed class RarityScale
{
    // So many states must bear out what another climb says, or one heavy state from a low band could.
    private const int LeastStates = 4;

    private const double LeastStep = 0.05;

    /// <param name="candidate">A level with at least one rung.</param>
    /// <param name="others">
    /// Other climbs. A misleading level finds far too few visits to its own high values, which a better one meets.
    /// </param>
    public RarityScale(Candidate candidate, IEnumerable<Ascent> others)
    {
        Ascent own = candidate.Ascent;
        List<(float Level, double LogShare)>[] samples = [.. others.Where(other => other != own).Select(candidate.In)];
        int count = own.Stages.Count - 1;
        (Levels, Rarities) = (new double[count], new double[count]);
        for (int k = 0; k < count; k++)
        {
            Stage stage = own.Stages[k + 1];
            double flux = own.ForEachStep(stage.Flux);
            double visits = Math.Max(flux, own.ForEachStep(own.From(k + 1, each => each.Visits)));
            double most = samples.Select(sample => LogShareFrom(sample, stage.Floor)).Append(visits).Max();
            (Levels[k], Rarities[k]) = (stage.Floor, -((flux + visits) / 2) - (most - visits));
        }

        for (int k = count - 2; k >= 0; k--)
        {
            Rarities[k] = Math.Min(Rarities[k], Rarities[k + 1] - LeastStep);
        }
    }

    /// <summary>The rungs.</summary>
    public double[] Levels { get; }

    /// <summary>Each rung's rarity, rising.</summary>
    public double[] Rarities { get; }

    /// <summary>The level that has a rarity. Beyond the rungs, it goes on at their mean slope.</summary>
    public double LevelAt(double rarity)
    {
        int above = Array.FindIndex(Rarities, each => each > rarity), near = above == 0 ? 0 : Levels.Length - 1;
        double slope = Levels.Length > 1 ? (Levels[^1] - Levels[0]) / (Rarities[^1] - Rarities[0]) : 1;
        return above <= 0
            ? Levels[near] + ((rarity - Rarities[near]) * slope)
            : double.Lerp(
                Levels[above - 1],
                Levels[above],
                (rarity - Rarities[above - 1]) / (Rarities[above] - Rarities[above - 1]));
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

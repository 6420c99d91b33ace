namespace Fvrl.Learning.Search;

/// <summary>
/// Sequential ranking and selection among the neighbours of the present point, with the tolerance as its indifference
/// zone. It samples in rounds, and ends as soon as a candidate is significantly better. A candidate is eliminated once
/// it cannot be better by more than the tolerance.
/// </summary>
internal static class RankingAndSelection
{
    // In standard errors: one-sided chances of about 1 in 2,000 of a false win, and 1 in 100 of a false elimination.
    private const double ErrorsToWin = 3.3, ErrorsToDismiss = 2.3;

    /// <summary>Whether a candidate is surely better, by enough to be worth another step.</summary>
    public static bool Wins(this Comparison comparison, Measured? change) =>
        change?.High(ErrorsToWin) < -comparison.Tolerance / 100;

    /// <summary>Samples until there is a winner, which it returns, or no candidate is left.</summary>
    /// <param name="comparison">The candidates.</param>
    /// <param name="leastRounds">The rounds before anything is decided.</param>
    public static Candidate? Select(Comparison comparison, int leastRounds)
    {
        List<Candidate> open = [];
        int rounds = 0;
        do
        {
            while (comparison.NextWave(isIdle: open.Count == 0) is { } wave)
            {
                open.AddRange(wave);
            }

            comparison.Sample(open);
            if (++rounds >= leastRounds)
            {
                if (comparison.Ranking.FirstOrDefault(candidate => comparison.Wins(candidate.Change)) is { } winner)
                {
                    return winner;
                }

                open = [.. comparison.Candidates.Where(each => !comparison.IsDismissed(each, ErrorsToDismiss))];
            }
        }
        while (open.Count > 0 || comparison.HasWaves);
        return comparison.Ranking.Take(1).FirstOrDefault(comparison.IsWorthAStep);
    }
}

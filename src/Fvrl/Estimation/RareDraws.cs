using Fvrl.Running;
using Fvrl.Models;

namespace Fvrl.Estimation;

/// <summary>
/// How much of the answer comes by single steps so rare that a run may hold none of them, as with a heavy tail. No
/// sample shows that, so it is measured by forcing a simulator's draws: see <see cref="ForcedDraws"/>.
/// </summary>
/// <param name="Shares">
/// The share, of the answer as the pilot saw it, that comes by draws with a chance from 1e-(k+1) to 1e-k, for each k.
/// </param>
/// <param name="Beyond">The share, by extrapolation, from draws too rare for 53 bits to make.</param>
/// <param name="Bands">The bands that a run's transitions are spread over.</param>
internal sealed record RareDraws(double[] Shares, double Beyond, int Bands)
{
    public const int StatesOfEachBand = 16;

    // What is still missed after this many transitions is not worth running on for.
    private const double LongestRun = 1e11, MostMissed = 0.01;

    private const string Cure =
        "Cut that step into many likely ones: keep a clock's age in the state, and draw its end afresh over a short "
        + "span at each step, as AgedClock does. Take a rare choice in stages, with steps of duration 0.";

    public static RareDraws? Find(Model model, Ascent ascent, Pilot pilot) =>
        ascent.HasEarned ? new ForcedDraws(model, ascent, pilot).Measure() : null;

    /// <summary>The share of the answer in steps that a run of so many transitions has probably not drawn.</summary>
    public double Missed(double events) =>
        Beyond + Shares.Select((share, k) => share * Math.Exp(-events / Bands * ForcedDraws.Chance(k))).Sum();

    /// <summary>Why no run could be trusted, if none could.</summary>
    public string? Objection() => Missed(LongestRun) <= MostMissed ? null
        : Beyond > MostMissed
            ? "A heavy tail reaches the event in one step, with a chance below the 1e-16 at which a random draw cuts "
                + $"it off, so the estimate is too low. {Cure}"
            : "Single steps that are too rare to be drawn carry much of the answer, so the estimate is too low. "
                + Cure;
}

using Fvrl.Cli.Reports;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>
/// One replication of the published Fleming-Viot estimator, and one plain run of as many events. Both are given over
/// the exact value.
/// </summary>
/// <param name="Particles">N.</param>
/// <param name="Arrivals">T.</param>
/// <param name="Events">Of each.</param>
/// <param name="FlemingViot">NaN if its run saw too few cycles to give an estimate.</param>
/// <param name="MonteCarlo">0 if it saw nothing.</param>
internal sealed record Duel(double Particles, double Arrivals, long Events, double FlemingViot, double MonteCarlo)
{
    public static Duel Run(
        Model model, PlainRun plain, double exact, FlemingViotOptions options, RunSettings settings, Lab lab)
    {
        settings = settings with { Replications = 1 };
        Estimate estimate = lab.Count(Fvrl.Estimation.FlemingViot.Estimate(model, options, settings));
        settings.Cancellation.ThrowIfCancellationRequested();

        // No value means that the particles saw nothing, or that they never ran; then their number changes nothing.
        double value = estimate.Value
            ?? (
                Fvrl.Estimation.FlemingViot.Estimate(model, options with { Particles = 2 }, settings)
                    .Events == estimate.Events
                    ? double.NaN
                    : 0);
        lab.Count(estimate.Events);
        return new Duel(
            estimate.Plan["particles"],
            estimate.Plan["arrivals"],
            estimate.Events,
            value / exact,
            plain.Estimate(estimate.Events, new RandomStream(settings.Seed)) / exact);
    }

    /// <summary>Fleming-Viot's estimates, where it gave one.</summary>
    public static double[] Fv(Duel[] duels) => [.. duels.Select(duel => duel.FlemingViot).Where(double.IsFinite)];

    public static double[] Mc(Duel[] duels) => [.. duels.Select(duel => duel.MonteCarlo)];

    /// <summary>The mean distance of estimates from the exact value, as a share of it.</summary>
    public static double Error(double[] ratios) => ratios.Average(ratio => Math.Abs(ratio - 1));

    public static Table Data(IEnumerable<(string Case, Duel[] Duels)> cases)
    {
        var table = new Table("case", "particles", "arrivals", "events", "fv_over_exact", "mc_over_exact");
        foreach ((string name, Duel duel) in cases.SelectMany(each => each.Duels.Select(duel => (each.Case, duel))))
        {
            table.Add(name, duel.Particles, duel.Arrivals, duel.Events, duel.FlemingViot, duel.MonteCarlo);
        }

        return table;
    }

    /// <summary>A pair of boxes for each group of duels, which differ in N or else in T.</summary>
    public static Plot Boxes(string title, Duel[][] groups)
    {
        const double Highest = 6;
        bool byParticles = groups[0][0].Particles != groups[^1][0].Particles;
        int hidden = groups.Sum(duels => Fv(duels).Concat(Mc(duels)).Count(ratio => ratio > Highest));
        string events =
            string.Join("; ", groups.Select(duels => Plain.Count((long)duels.Average(duel => duel.Events))));
        var plot = new Plot(
            title,
            Scale.Categories(
                byParticles ? "particles, N" : "arrivals, T",
                groups.Select(duels => $"{(byParticles ? duels[0].Particles : duels[0].Arrivals):F0}")),
            Scale.Linear("estimate / exact") with { From = -0.2, To = hidden > 0 ? Highest : null })
        {
            Note = (byParticles ? "" : $"N = {groups[0][0].Particles}. ") + $"Mean events for each method: {events}."
                + (hidden > 0 ? $" Estimates above the plot: {hidden}." : ""),
        };
        foreach ((int place, Duel[] duels) in groups.Index())
        {
            plot.Box("Fleming-Viot", place, Fv(duels)).Box("Monte Carlo", place, Mc(duels));
        }

        return plot.Level("exact", 1);
    }
}

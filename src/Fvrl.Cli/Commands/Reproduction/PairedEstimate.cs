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
/// <param name="FvRatio">NaN if its run saw too few cycles to give an estimate.</param>
/// <param name="McRatio">0 if it saw nothing.</param>
internal sealed record PairedEstimate(double Particles, double Arrivals, long Events, double FvRatio, double McRatio)
{
    public static PairedEstimate Run(
        Model model, PlainRun plain, double exact, FlemingViotOptions options, RunSettings settings, StudyRunner runner)
    {
        settings = settings with { Replications = 1 };
        Estimate estimate = runner.Count(FlemingViot.Estimate(model, options, settings));
        settings.Cancellation.ThrowIfCancellationRequested();

        // An estimate has no value if its particles saw nothing, which counts as 0, or if too few cycles kept them from
        // running, which is no estimate. Only in the second case do the events not depend on the number of particles.
        bool NeverRan() =>
            FlemingViot.Estimate(model, options with { Particles = 2 }, settings).Events == estimate.Events;
        double value = estimate.Value ?? (NeverRan() ? double.NaN : 0);
        runner.Count(estimate.Events);
        return new PairedEstimate(
            estimate.Plan["particles"],
            estimate.Plan["arrivals"],
            estimate.Events,
            value / exact,
            plain.Estimate(estimate.Events, new RandomStream(settings.Seed)) / exact);
    }

    /// <summary>Fleming-Viot's estimates, where it gave one.</summary>
    public static double[] Fv(PairedEstimate[] pairs) => [.. pairs.Select(pair => pair.FvRatio).Where(double.IsFinite)];

    public static double[] Mc(PairedEstimate[] pairs) => [.. pairs.Select(pair => pair.McRatio)];

    /// <summary>The mean distance of estimates from the exact value, as a share of it.</summary>
    public static double Error(double[] ratios) => ratios.Average(ratio => Math.Abs(ratio - 1));

    public static Table Data(IEnumerable<(string Case, PairedEstimate[] Pairs)> cases)
    {
        var table = new Table("case", "particles", "arrivals", "events", "fv_over_exact", "mc_over_exact");
        foreach (var (name, pair) in cases.SelectMany(each => each.Pairs.Select(pair => (each.Case, pair))))
        {
            table.Add(name, pair.Particles, pair.Arrivals, pair.Events, pair.FvRatio, pair.McRatio);
        }

        return table;
    }

    /// <summary>A pair of boxes for each group of pairs, which differ in N or else in T.</summary>
    public static Plot Boxes(string title, PairedEstimate[][] groups)
    {
        const double Highest = 6;
        bool byParticles = groups[0][0].Particles != groups[^1][0].Particles;
        int hidden = groups.Sum(pairs => Fv(pairs).Concat(Mc(pairs)).Count(ratio => ratio > Highest));
        string events =
            string.Join("; ", groups.Select(pairs => Plain.Count((long)pairs.Average(pair => pair.Events))));
        var plot = new Plot(
            title,
            Scale.Categories(
                byParticles ? "particles, N" : "arrivals, T",
                groups.Select(pairs => $"{(byParticles ? pairs[0].Particles : pairs[0].Arrivals):F0}")),
            Scale.Linear("estimate / exact") with { From = -0.2, To = hidden > 0 ? Highest : null })
        {
            Note = (byParticles ? "" : $"N = {groups[0][0].Particles}. ") + $"Mean events for each method: {events}."
                + (hidden > 0 ? $" Estimates above the plot: {hidden}." : ""),
        };
        foreach ((int place, PairedEstimate[] pairs) in groups.Index())
        {
            plot.Box("Fleming-Viot", place, Fv(pairs)).Box("Monte Carlo", place, Mc(pairs));
        }

        return plot.Level("exact", 1);
    }
}

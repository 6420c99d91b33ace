using Fvrl.Cli.Reports;
using Fvrl.Exploration;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction.Exploration;

internal sealed class LevyRestarts() : Study(Paper.Exploration, "Restarts make a rare passage common", 8, "3")
{
    public const string Description =
        "Drift −1 and volatility 1, with jumps up at rate 2 of mean 1/4, and down at rate 3 of mean 1.";

    public static LevyProcess Process => new(-1, 1, new Jumps(2, 0.25), new Jumps(3, 1));

    public override Findings Run(StudyRunner runner)
    {
        double[] budgets = runner.Size<double[]>([500, 1000, 2000, 4000, 8000, 16_000], [4000, 8000]);
        var options = new PassageOptions { Restart = new ExponentialRestart(10), Method = PassageMethod.Plain };
        PassageResult[] results = runner.Each(budgets, (budget, settings) =>
            Explorer.Passage(
                Process,
                50,
                budget,
                options,
                settings with { Precision = 0.2, Replications = runner.Size<long?>(null, 8) }));
        Estimate[] chances = [.. results.Select(result => runner.Count(result.Chance))];

        var data = new Table("budget", "chance", "low", "high", "without_restart");
        foreach ((double budget, PassageResult result) in budgets.Zip(results))
        {
            data.Add(budget, result.Chance.Value, result.Chance.Low, result.Chance.High, result.WithoutRestart?.Value);
        }

        Measurement[] readings = [.. chances.Select(Measurement.Of)];
        return new Findings(
            $"{Description} On leaving (0, 50) it restarts from an exponential law of mean 10, truncated to that "
            + "interval. The restarted paths are simulated plainly.",
            data)
        {
            Departures =
                "the budgets are ours, and each point runs to a precision of 20%, where the paper has 100 paths.",
            Claims =
            [
                new(
                    "Without restarts, the chance is of the order of exp(−100).",
                    "that chance, by tilting",
                    Measurement.Of(results[^1].WithoutRestart!),
                    Math.Exp(-100) / 10,
                    Math.Exp(-100) * 10),
                new(
                    "With them, 100 plain paths see the passage in a moderate time.",
                    $"the chance within a time of {budgets[0]}, which should give 100 paths three passages",
                    readings[0],
                    Least: 0.03),
            ],
            Plots =
            [
                new Plot(
                    "The chance to pass 50, with restarts",
                    Scale.Log("time budget"),
                    Scale.Linear("chance") with { From = 0 })
                    .Intervals(
                        "estimate and its 95% interval",
                        budgets,
                        readings.Select(each => each.Low),
                        readings.Select(each => each.High))
                    .Dotted("estimate and its 95% interval", budgets, readings.Select(each => each.Value)),
            ],
        };
    }
}

using Fvrl.Cli.Reports;
using Fvrl.Evaluation;
using Fvrl.Evaluation.Planning;
using Fvrl.Running;
using MathNet.Numerics.Statistics;

namespace Fvrl.Cli.Commands.Reproduction.Reasa;

internal sealed class TreeNetwork() : Study(Paper.Reasa, "The value of a network whose links fail", 22, "3")
{
    private const int Days = 3650;

    private static readonly (string Name, EvaluationMethod Method)[] Methods =
        [("REASA", EvaluationMethod.Reasa), ("TD(λ)", EvaluationMethod.TemporalDifference)];

    public override Findings Run(StudyRunner runner)
    {
        (int runs, int episodes) = runner.Size((12, 40), (1, 4));
        var network = new NetworkPlanning();
        LearnedValues[][] all = runner.Repeat(Methods, runs, (each, settings) =>
        {
            runner.Count(episodes * Days);
            var options = new EvaluationOptions
            {
                Method = each.Method,
                Steps = episodes * Days,
                EpisodeLength = Days,
                TraceDecay = 1,
                StepSize = Math.Pow(2, -15),
                CurvePoints = episodes,
            };
            return PolicyEvaluation.Learn(network, options, settings.Seed, settings.Cancellation);
        });
        Estimate reference = runner.Each([network], (_, settings) =>
            runner.Count(
                PolicyEvaluation.Estimate(
                    network, settings: settings with { Replications = runner.Size<long?>(null, 2) }).Estimate))[0];

        double value = reference.Value ?? double.NaN;
        var data = new Table("method", "run", "episode", "value", "rate");
        var plot = new Plot(
            "The value of the tree network",
            Scale.Whole("episodes of ten years"),
            Scale.Linear("value, in thousands of dollars") with { From = 4 * value, To = -value / 2 })
        {
            Note = $"The median of {runs} runs, and the middle 80%. The start's own value is "
                + $"{EstimateFields.Brief(reference)}. The features hardly show the demand, which grows, so both "
                + "learners tend to a value averaged over the years.",
        };
        foreach (((string name, _), LearnedValues[] learned) in Methods.Zip(all))
        {
            PairedPaths.Fan(
                plot,
                name,
                [.. learned.Select(run => run.Curve.Select(point => point.Value).ToArray())],
                Enumerable.Range(1, episodes).Select(i => (double)i));
            foreach ((int run, LearnedValues each) in learned.Index())
            {
                foreach (ValuePoint point in each.Curve)
                {
                    data.Add(name, run + 1, point.Steps / Days, point.Value, point.Rate);
                }
            }
        }

        IEnumerable<double> Late(LearnedValues run) => run.Curve.Skip(episodes / 2).Select(point => point.Value);
        double Level(LearnedValues[] learned) => learned.Select(run => Late(run).Average()).Median();
        double Scatter(LearnedValues[] learned) => learned.Select(run => Late(run).StandardDeviation()).Median();
        return new Findings(
            "Ten cities joined by a tree whose links are upgraded at 90% use, with 271 features, γ = 0.95 and λ = 1, "
            + $"for {episodes} episodes in {runs} runs.", data)
        {
            Departures = "the cities and their demands are ours, since the paper does not give them. It is scaled "
                + $"down to {episodes} episodes from the paper's hundreds or more, so the step size stays at its "
                + "first value, 2^−15.",
            Claims =
            [
                new(
                    "Some link fails on a day with chance 0.00896.",
                    "that chance, for nine links at 1/1460",
                    Measurement.Exact(network.RareProbability(network.Start)),
                    0.0089, 0.009),
                new(
                    "REASA and TD(λ) tend to the same value.",
                    "the ratio of their means over the second half, each in its median run",
                    Measurement.Ratio(all[0], all[1], Level),
                    2.0 / 3, 1.5),
                new(
                    "REASA converges quickly.",
                    "the share of its runs that stray beyond ten times the start's value",
                    Measurement.Share(all[0], run => run.Curve.Any(point => Math.Abs(point.Value / value) > 10)),
                    Most: 0.3),
                new(
                    "TD(λ) has a high variance.",
                    "the scatter of its values in the second half over REASA's, each in its median run",
                    Measurement.Ratio(all[1], all[0], Scatter),
                    Least: 1.5),
                new(
                    "REASA settles on a failure chance of 0.155.",
                    "its mean rate at the end (which depends on the cities)",
                    Measurement.Mean([.. all[0].Select(run => run.Rates[0])]),
                    0.1, 0.2),
            ],
            Plots = [plot.Level("the start's own value", value)],
        };
    }
}

using Fvrl.Analytic;
using Fvrl.Cli.Reports;
using Fvrl.Evaluation;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction.Reasa;

internal sealed class RandomChains() : Study(Paper.Reasa, "Values on random chains with a rare event", 20, "1", "2")
{
    // TD(λ) gets this many transitions for each step of the others, which makes a rare event likely in each.
    private const int Handicap = 2300, Points = 50;

    private static readonly (string Name, EvaluationMethod Method)[] Methods =
        [
            ("REASA", EvaluationMethod.Reasa),
            ("ASA", EvaluationMethod.Asa),
            ("TD(λ)", EvaluationMethod.TemporalDifference),
        ];

    private static readonly double[] StepSizes = [0.2, 0.4, 0.7], Clamps = [0.05, 0.25];
    private static readonly long[] Stages = [100, 300];

    public override Findings Run(StudyRunner runner)
    {
        (int runs, int steps) = runner.Size((70, 1000), (5, 50));
        var shared = new EvaluationOptions { Steps = steps, TraceDecay = 0.7, CurvePoints = Points };
        EvaluationOptions[] tuned = [.. Methods.Select(each => each.Method == EvaluationMethod.TemporalDifference
            ? shared with { Method = each.Method, Steps = (long)steps * Handicap }
            : Tune(shared with { Method = each.Method }, runs, runner))];
        double[][][] all = runner.Repeat(tuned, runs, (options, settings) => Learn(options, settings, runner));
        double[] At(int method, Index point) => [.. all[method].Select(curve => curve[point])];
        double[] times = [.. Enumerable.Range(1, Points).Select(point => (double)point * steps / Points)];
        var data = new Table("method", "step", "mean_over_exact", "relative_rms_error");
        var values =
            new Plot("Figure 1: the start's value", Scale.Whole("step"), Scale.Linear("mean estimate / exact"));
        var errors = new Plot("Figure 2: its error", Scale.Whole("step"), Scale.Log("root-mean-square error / exact"));
        foreach ((int method, (string name, _)) in Methods.Index())
        {
            double[][] columns = [.. times.Select((_, point) => At(method, point))];
            values.Line(name, times, columns.Select(column => column.Average()));
            errors.Line(name, times, columns.Select(Error));
            foreach ((double time, double[] column) in times.Zip(columns))
            {
                data.Add(name, time, column.Average(), Error(column));
            }
        }

        return new Findings(
            $"{runs} random chains of ten states and a rare one (ε = 0.001, γ = 0.7, λ = 0.7), for {steps} steps. A "
            + $"step of TD(λ) is {Handicap} transitions, as in the paper.",
            data)
        {
            Departures = "the length of the run is ours, and the comparison with TD(λ) depends on it. REASA and ASA "
                + "each take the best of twelve schedules and clamps δ, tuned on other chains; TD(λ) has this "
                + "library's own. Values are given over each chain's exact one.",
            Claims =
            [
                new(
                    "REASA learns the value.",
                    "its mean over the exact value, at the end",
                    Measurement.Mean(At(0, ^1)),
                    0.95, 1.05),
                new(
                    "REASA is nearly indistinguishable from ASA.",
                    "its root-mean-square error over ASA's, at the end",
                    Measurement.Ratio(At(0, ^1), At(1, ^1), Error),
                    2.0 / 3, 1.5),
                new(
                    $"REASA outperforms TD(λ), though that has {Handicap} times the transitions.",
                    "its error over that of TD(λ)",
                    Measurement.Ratio(At(0, ^1), At(2, ^1), Error),
                    Most: 1),
                new(
                    "ASA outperforms TD(λ) too.",
                    "its error over that of TD(λ)",
                    Measurement.Ratio(At(1, ^1), At(2, ^1), Error),
                    Most: 1),
            ],
            Plots = [values.Level("exact", 1), errors],
        };
    }

    private static double Error(double[] ratios) => Math.Sqrt(ratios.Average(ratio => (ratio - 1) * (ratio - 1)));

    // The schedule and clamp with the least error at the end, on chains that are not used again.
    private static EvaluationOptions Tune(EvaluationOptions options, int runs, StudyRunner runner)
    {
        EvaluationOptions[] candidates =
        [
            .. from size in StepSizes
               from stage in Stages
               from clamp in Clamps
               select options with { StepSize = size, HalvingSteps = stage, Clamp = clamp },
        ];
        return candidates.Zip(
            runner.Repeat(candidates, runs, (each, settings) => Learn(each, settings, runner)[^1])).MinBy(each =>
                Error(each.Second)).First;
    }

    // The start's value over the exact one at each point of the curve, on a fresh chain.
    private static double[] Learn(EvaluationOptions options, RunSettings settings, StudyRunner runner)
    {
        var bed = new RandomChain();
        RareEventChain chain = bed.Draw(settings.Seed);
        RareMove[] moves = [.. chain.Transitions.Select(
            move => new RareMove(
                chain.IndexOf(move.From), chain.IndexOf(move.To), move.Probability, move.Reward, move.IsRare))];
        double exact = Discounted.values(bed.Discount, bed.RareProbability, moves)[chain.Start];
        runner.Count(options.Steps ?? 0);
        return
        [
            .. PolicyEvaluation.Learn(chain, options, settings.Seed, settings.Cancellation)
            .Curve.Select(point => point.Value / exact),
        ];
    }
}

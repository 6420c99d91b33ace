using System.Text.Json;
using Fvrl.Estimation;
using Fvrl.Families.Laws;
using Fvrl.Levels;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Families.Queueing;

/// <summary>
/// Finds, by rough runs, a time a little short of a quantile, for the run proper to aim at. Each gives the tail's
/// height and slope at its own time, and its logarithm is nearly straight, so few are needed.
/// </summary>
/// <param name="models">The network.</param>
/// <param name="gauge">The time in question.</param>
/// <param name="share">The share of the jobs that take longer than the quantile.</param>
internal sealed class QuantileSearch(QueueingModels models, Gauge gauge, double share) : ModelSurvey
{
    private const int MostRuns = 16, Replications = 12;

    // A rough share is clearly on one side of the quantile's from this factor on, at about four standard errors.
    private const double Clear = 1.3;

    // The run proper aims at a time that so many times the share outlasts.
    private const double Lead = 2;

    // Two times that are so close, as a share of their size, have a jump of the tail between them.
    private const double Closest = 0.002;

    // Keeps a search for what cannot happen short.
    private const long MostEventsOfRun = 400_000_000;

    // Near 1 a share cannot be multiplied, and its error is small, so these then go only part of the way to 1.
    private double ClearlyMore => Math.Min(Clear * share, double.Lerp(share, 1, 0.25));

    private double Aim => Math.Min(Lead * share, double.Lerp(share, 1, 0.5));

    // A guess aims a little short, from where the next run can see the quantile.
    private double Approach => Math.Min(4 * Aim, double.Lerp(share, 1, 0.5));

    private double LeastThroughput => models.Stations.Where((_, s) => gauge.Covers(s)).Min(each => each.Throughput);

    public override string Run(EventMeter meter)
    {
        (double Time, double Share) below = (0, 1), above = (double.PositiveInfinity, 0);
        double time = 0;
        for (int run = 0; run < MostRuns && above.Time - below.Time > Closest * below.Time; run++)
        {
            if (Sample(time, run, meter) is not var (grid, tail))
            {
                return Findings(time, null);
            }

            if (tail[0] < ClearlyMore)
            {
                if (time == 0)
                {
                    break;
                }

                above = (time, tail[0]);
                time = Between(below, above);
                continue;
            }

            below = (time, tail[0]);
            int last = Math.Max(0, Array.FindLastIndex(
                tail, each => each >= Math.Max(Aim, tail[0] / QuantileQuestion.Depth)));
            if (tail[0] <= QuantileQuestion.Depth / Lead * share && last < grid.Length - 1)
            {
                return Findings(grid[last], null);
            }

            time = Onward(grid, tail, last) is var next && next < above.Time ? next : Between(below, above);
        }

        return Findings(below.Time, double.IsFinite(above.Time) && above.Share < share / Clear ? above.Time : null);
    }

    public override Model Apply(string findings)
    {
        double?[] times = JsonSerializer.Deserialize<double?[]>(findings)!;
        return models.Build(gauge with { LongerThan = times[0] }, QuestionAt(times[0]!.Value, times[1]));
    }

    public QuantileQuestion QuestionAt(double time, double? beyond) =>
        new(share, time, time > 0 ? time : 1 / LeastThroughput)
        {
            Beyond = beyond,
            MayJump = models.Stations.Any(station => station.Service is MeasuredLaw),
        };

    private static string Findings(double time, double? beyond) => JsonSerializer.Serialize<double?[]>([time, beyond]);

    // Along the slope of the logarithm; or, where the tail falls by a jump, up to the jump and then just past it.
    private double Onward(double[] grid, double[] tail, int last)
    {
        int next = Math.Min(last + 1, grid.Length - 1);
        if (tail[next] < tail[0] / (10 * QuantileQuestion.Depth))
        {
            return grid[Math.Max(last, 1)];
        }

        double slope = Math.Log(tail[0] / tail[next]) / (grid[next] - grid[0]);
        return grid[0] + Math.Min(Math.Log(tail[0] / Approach) / slope, 30 * (grid[next] - grid[0]));
    }

    private double Between((double Time, double Share) below, (double Time, double Share) above)
    {
        double part = above.Share > 0
            ? Math.Log(below.Share / Approach) / Math.Log(below.Share / above.Share)
            : 0.5;
        return double.Lerp(below.Time, above.Time, Math.Clamp(part, 0.1, 0.9));
    }

    // The network's own level is taken on trust here, which at worst aims the run proper badly. Null if the pilot has
    // a doubt, which the run proper will then report.
    private (double[] Grid, double[] Tail)? Sample(double time, int run, EventMeter meter)
    {
        QuantileQuestion question = QuestionAt(time, null);
        Model model = models.Build(gauge with { LongerThan = time }, question, isTrusted: true);
        var settings = new RunSettings
        {
            Seed = run,
            Threads = 1,
            MaxTime = null,
            MaxEvents = Math.Max(1, Math.Min(meter.Remaining / 3, MostEventsOfRun)),
        };
        var experiment = new LevelledExperiment(new SurveyedModel(model));
        LadderPlan plan = experiment.Plan(new Pilot(settings, new RunClock(settings), meter));
        if (plan.Doubt is not null)
        {
            return null;
        }

        Replicator replicate = experiment.CreateReplicator(plan);
        var tally = new Tally();
        for (int index = 0; index < Replications; index++)
        {
            tally.Add(replicate(new RandomStream(run, family: long.MinValue, index), meter));
        }

        return (question.Grid, [.. TailSums.Read(tally, question.Grid.Length).Select(point => point.Share)]);
    }
}

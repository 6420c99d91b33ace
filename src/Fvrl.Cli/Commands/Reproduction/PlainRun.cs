using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>
/// The papers' Monte Carlo benchmark: one path in continuous time from the edge of the absorption set, with no warm-up.
/// It gives the time average of what an arrival would cost.
/// </summary>
internal sealed class PlainRun(JobClass[] classes, int capacity, int servers, int[][] starts)
{
    public static PlainRun Of(MarkovQueue queue, int absorption) =>
        new([new JobClass(queue.ArrivalRate, queue.ServiceRate)], queue.Capacity, queue.Servers, [[absorption - 1]]);

    public double Estimate(long events, RandomStream random)
    {
        int[] jobs = [.. starts[random.Next(starts.Length)]];
        int present = jobs.Sum();
        double arrivals = classes.Sum(job => job.ArrivalRate), time = 0, cost = 0;
        bool IsBlocked(int c) => present == capacity || jobs[c] == classes[c].Threshold;
        double Service(int c) => Math.Min(jobs[c], servers) * classes[c].ServiceRate;
        for (long step = 0; step < events; step++)
        {
            double total = arrivals, costRate = 0;
            for (int c = 0; c < classes.Length; c++)
            {
                total += Service(c);
                costRate += IsBlocked(c) ? classes[c].ArrivalRate * classes[c].RejectionCost : 0;
            }

            double stay = random.NextExponential(total), draw = random.NextDouble() * total;
            (time, cost) = (time + stay, cost + (stay * costRate));
            for (int c = 0; c < classes.Length && draw >= 0; c++)
            {
                double service = Service(c);
                int change = draw < service ? -1 : draw < service + classes[c].ArrivalRate && !IsBlocked(c) ? 1 : 0;
                (draw, jobs[c], present) =
                    (draw - service - classes[c].ArrivalRate, jobs[c] + change, present + change);
            }
        }

        return cost / arrivals / time;
    }
}

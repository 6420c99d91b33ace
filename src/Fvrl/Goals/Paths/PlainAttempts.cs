using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Goals.Paths;

/// <summary>A few plain attempts, side by side, which show how long one takes and how it tends to end.</summary>
internal sealed class PlainAttempts
{
    private readonly PathPopulation population;
    private readonly RandomLanes lanes;
    private readonly EventMeter meter;
    private readonly Visits visits = new(needsTimes: false);
    private readonly PathState?[] ended;
    private readonly List<PathState[]> ages = [];
    private long steps, stepsOfEnded;

    public PlainAttempts(Dynamics dynamics, PathRule rule, Pilot pilot, int count)
    {
        population = (PathPopulation)new PathDynamics(dynamics, rule, default).CreatePopulation(Level.None);
        (lanes, meter, ended) = (new RandomLanes(pilot.NewStream()), pilot.Meter, new PathState?[count]);
        population.Reserve(count);
        for (int slot = 0; slot < count; slot++)
        {
            population.Start(slot);
        }

        bool Holds(Level? condition) => condition?.CreateEvaluator()!.Evaluate(population, 0) > 0;
        (StartsInGoal, StartsStopped) = (Holds(rule.Goal) && rule is { From: 0, FromStep: 0 }, Holds(rule.Stop));
    }

    public bool StartsInGoal { get; }

    public bool StartsStopped { get; }

    public bool HaveEnded => Array.TrueForAll(ended, path => path is not null);

    /// <summary>The mean of those that have ended.</summary>
    public AttemptSize Size => new(
        1 + (stepsOfEnded / Math.Max(1, ended.Count(path => path is not null))),
        Math.Max(double.Epsilon, ended.Average(path => path?.Time) ?? 0));

    /// <summary>The share of them that ended in one way.</summary>
    public double Share(Ending ending) => ended.Count(path => path?.Ending == ending) / (double)ended.Length;

    /// <summary>Goes on until all have ended, or each has had so many events.</summary>
    public void RunTo(long most)
    {
        for (int going = ended.Count(path => path is null); going > 0 && steps < most;)
        {
            population.Step(0, ended.Length, lanes, visits);
            meter.Count(ended.Length);
            ReadOnlySpan<PathState> paths = population.Paths;
            steps++;
            for (int slot = 0; slot < ended.Length; slot++)
            {
                if (paths[slot].Ending != Ending.None && ended[slot] is null)
                {
                    (ended[slot], stepsOfEnded, going) = (paths[slot], stepsOfEnded + steps, going - 1);
                }
            }

            if (long.IsPow2(steps))
            {
                ages.Add([.. paths[..ended.Length].ToArray().Where((_, slot) => ended[slot] is null)]);
            }
        }
    }

    /// <summary>
    /// The ages, in rising order, of those that were still going after so many events: in time, or in transitions. Past
    /// the last power of two that was simulated, they grow in proportion.
    /// </summary>
    public double[] AgesAt(long events, bool inTime)
    {
        int power = Math.Min((int)long.Log2(events), ages.Count - 1);
        return [.. ages[power].Select(path => (inTime ? path.Time : path.Steps) * Math.ScaleB(events, -power)).Order()];
    }
}

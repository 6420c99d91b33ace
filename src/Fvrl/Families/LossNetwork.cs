using Fvrl.Families;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>
/// Classes of jobs that share a pool of units, or the units of several links, with no waiting room. A job is lost if it
/// does not fit on each link of its route, beside its class's reserve, or if its class is at its threshold.
/// </summary>
public sealed class LossNetwork
{
    /// <summary>Describes a network of one link.</summary>
    /// <exception cref="ModelException">A value is outside <see cref="Limits"/>, or a job can never fit.</exception>
    public LossNetwork(int capacity, IEnumerable<JobClass> classes)
        : this([new Link("link", capacity)], classes)
    {
    }

    /// <summary>Describes a network of links. With more than one, each class needs a route.</summary>
    /// <exception cref="ModelException">
    /// A value is outside <see cref="Limits"/>, a route is wrong, or a job can never fit.
    /// </exception>
    public LossNetwork(IEnumerable<Link> links, IEnumerable<JobClass> classes)
    {
        (Links, Classes) = ([.. links], [.. classes]);
        CheckNumber(Links.Count, Limits.Links, "links");
        Capacity = Links.Max(link => Limits.CheckCount(link.Capacity, 1, "capacity"));
        CheckNumber(Classes.Count, Limits.Classes, "classes");
        if (Links.GroupBy(link => link.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ModelException($"Two links are named '{twice.Key}'. Give each its own name.");
        }

        Routes = [.. Classes.Select((job, c) => Check(job, Invariant($"of class {c + 1}")))];
        Thresholds = [.. Classes.Select((job, c) => Math.Min(job.Threshold ?? int.MaxValue, MostJobs(c)))];
    }

    /// <summary>The units shared by all classes; with several links, those of the largest.</summary>
    public int Capacity { get; }

    /// <summary>The links.</summary>
    public IReadOnlyList<Link> Links { get; }

    /// <summary>The classes.</summary>
    public IReadOnlyList<JobClass> Classes { get; }

    /// <summary>
    /// The most jobs of each class that can be present: its threshold, or all that fit if that is fewer.
    /// </summary>
    public IReadOnlyList<int> Thresholds { get; }

    /// <summary>The numbers of each class's links.</summary>
    internal int[][] Routes { get; }

    /// <summary>Whether it is one link without reserves, so that the units in use say who fits.</summary>
    internal bool IsPool => Links.Count == 1 && Classes.All(job => job.Reserve == 0);

    /// <summary>The model whose answer is the share of all arrivals that are lost.</summary>
    public Model Blocking() => LongRun([.. Classes.Select(_ => 1.0)]);

    /// <summary>The model whose answer is the share that is lost of one class, counted from 0.</summary>
    public Model Blocking(int jobClass) => OfClass(jobClass, 1);

    /// <summary>The model whose answer is the expected cost for each arrival.</summary>
    public Model Cost() => LongRun([.. Classes.Select(job => job.RejectionCost)]);

    /// <summary>The model whose answer is the expected cost for each arrival of one class, counted from 0.</summary>
    public Model Cost(int jobClass) => OfClass(jobClass, Classes[jobClass].RejectionCost);

    /// <summary>The jobs of a class that an empty network admits.</summary>
    internal int MostJobs(int c) =>
        Math.Max(0, Routes[c].Min(link => Links[link].Capacity) - Classes[c].Reserve) / Classes[c].Size;

    private static void CheckNumber(int count, int most, string things)
    {
        if (count < 1 || count > most)
        {
            throw new ModelException(Invariant($"There are {count} {things}; there must be from 1 to {most}."));
        }
    }

    private int[] Check(JobClass job, string of)
    {
        Limits.CheckRate(job.ArrivalRate, $"arrival rate {of}");
        Limits.CheckRate(job.ServiceRate, $"service rate {of}");
        Limits.CheckCount(job.Threshold ?? 0, 0, $"threshold {of}");
        Limits.CheckCount(job.Reserve, 0, $"reserve {of}");
        Limits.CheckCost(job.RejectionCost, $"rejection cost {of}");
        string[] names = [.. Links.Select(link => link.Name)];
        int[] route = job.Route is null && names.Length == 1 ? [0]
            : [.. (job.Route ?? []).Select(name => Array.IndexOf(names, name))];
        if (route.Length == 0 || route.Contains(-1) || route.Distinct().Count() < route.Length)
        {
            throw new ModelException(
                $"The route {of} must name one or more of the links, each once: {string.Join(", ", names)}.");
        }

        int narrowest = route.Min(link => Links[link].Capacity);
        return Limits.CheckCount(job.Size, 1, $"size {of}") <= narrowest ? route : throw new ModelException(
            Invariant($"The size {of} is {job.Size}, which can never fit in a capacity of {narrowest}."));
    }

    private Model OfClass(int jobClass, double cost)
    {
        double arrivalsForOwn = Classes.Sum(job => job.ArrivalRate) / Classes[jobClass].ArrivalRate;
        double own = Limits.CheckCost(cost * arrivalsForOwn, "cost of a loss, over its class's share of the arrivals,");
        return LongRun([.. Classes.Select((_, c) => c == jobClass ? own : 0)]);
    }

    private Model LongRun(double[] costs)
    {
        var dynamics = new NetworkDynamics(this, costs);
        return new Model(dynamics, Question.LongRun, new NetworkLevel(this, costs, dynamics));
    }
}

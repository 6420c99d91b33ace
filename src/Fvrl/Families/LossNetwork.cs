using Fvrl.Families;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>
/// Classes of jobs that share a pool of units, with no waiting room. A job is lost if it does not fit, or if its class
/// is at its threshold.
/// </summary>
public sealed class LossNetwork
{
    /// <summary>Describes the network.</summary>
    /// <exception cref="ModelException">A value is outside <see cref="Limits"/>, or a job can never fit.</exception>
    public LossNetwork(int capacity, IEnumerable<JobClass> classes)
    {
        Capacity = Limits.CheckCount(capacity, 1, "capacity");
        Classes = [.. classes];
        if (Classes.Count < 1 || Classes.Count > Limits.Classes)
        {
            throw new ModelException(
                Invariant($"There are {Classes.Count} classes; there must be from 1 to {Limits.Classes}."));
        }

        foreach ((int index, JobClass job) in Classes.Index())
        {
            string of = Invariant($"of class {index + 1}");
            Limits.CheckRate(job.ArrivalRate, $"arrival rate {of}");
            Limits.CheckRate(job.ServiceRate, $"service rate {of}");
            Limits.CheckCount(job.Threshold ?? 0, 0, $"threshold {of}");
            Limits.CheckCost(job.RejectionCost, $"rejection cost {of}");
            if (Limits.CheckCount(job.Size, 1, $"size {of}") > capacity)
            {
                throw new ModelException(
                    Invariant($"The size {of} is {job.Size}, which can never fit in a capacity of {capacity}."));
            }
        }

        Thresholds = [.. Classes.Select(job => Math.Min(job.Threshold ?? int.MaxValue, capacity / job.Size))];
    }

    /// <summary>The units shared by all classes.</summary>
    public int Capacity { get; }

    /// <summary>The classes.</summary>
    public IReadOnlyList<JobClass> Classes { get; }

    /// <summary>
    /// The most jobs of each class that can be present: its threshold, or all that fit if that is fewer.
    /// </summary>
    public IReadOnlyList<int> Thresholds { get; }

    /// <summary>The model whose answer is the share of all arrivals that are lost.</summary>
    public Model Blocking() => LongRun([.. Classes.Select(_ => 1.0)]);

    /// <summary>The model whose answer is the expected cost for each arrival.</summary>
    public Model Cost() => LongRun([.. Classes.Select(job => job.RejectionCost)]);

    private Model LongRun(double[] costs)
    {
        var dynamics = new NetworkDynamics(this, costs);
        return new Model(dynamics, Question.LongRun, new NetworkLevel(this, costs, dynamics));
    }
}

using Fvrl.Analytic;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Tests.Support;

/// <summary>A valid queue, with its exact answer from the F# core.</summary>
public sealed record QueueCase(double ArrivalRate, double ServiceRate, int Servers, int Capacity)
{
    public MarkovQueue Queue() => new(ArrivalRate, ServiceRate, Capacity, Servers);

    public double BlockingLn() => Analytic.Queue.blockingLn(ArrivalRate, ServiceRate, Servers, Capacity);
}

/// <summary>A valid loss network, with its exact answers from the F# core.</summary>
public sealed record NetworkCase(int Capacity, JobClass[] Classes)
{
    /// <summary>The network of the FVRL paper, §4.2.1.</summary>
    public static NetworkCase Paper { get; } = new(
        6,
        [new(1, 10.0 / 3) { Threshold = 4, RejectionCost = 2e3 }, new(5, 50) { Threshold = 6, RejectionCost = 2e5 }]);

    /// <summary>Three classes whose costs span six decades.</summary>
    public static NetworkCase ThreeClasses { get; } = new(
        30,
        [new(3, 1), new(2, 2) { Size = 2, RejectionCost = 1e3 }, new(0.5, 1) { Size = 3, RejectionCost = 1e6 }]);

    /// <summary>Two classes that are often blocked, so that any method is soon precise.</summary>
    public static NetworkCase Busy { get; } =
        new(6, [new(1, 1) { Threshold = 4, RejectionCost = 2 }, new(2, 2) { Size = 2, RejectionCost = 30 }]);

    public LossNetwork Network() => new(Capacity, Classes);

    public NetworkCase WithThresholds(params int[] thresholds) =>
        this with { Classes = [.. Classes.Zip(thresholds, (job, threshold) => job with { Threshold = threshold })] };

    public double BlockingLn() => ProductForm.blockingLn(Capacity, Traffic());

    public double CostLn() => ProductForm.costLn(Capacity, Traffic());

    public Traffic[] Traffic() => [.. Classes.Select(job =>
        new Traffic(job.ArrivalRate, job.ServiceRate, job.Size, job.Threshold ?? Capacity, job.RejectionCost))];

    public override string ToString() => Invariant($"capacity {Capacity}: ") + string.Join(", ", Classes.Select(job =>
        Invariant(
            $"({job.ArrivalRate}, {job.ServiceRate}, size {job.Size}, threshold {job.Threshold}, cost ")
            + Invariant($"{job.RejectionCost})")));
}

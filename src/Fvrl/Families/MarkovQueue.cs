using Fvrl.Families;

namespace Fvrl.Models;

/// <summary>The M/M/c/K queue: Poisson arrivals, exponential service, and a job is lost if it finds no room.</summary>
public sealed class MarkovQueue
{
    /// <summary>Describes the queue.</summary>
    /// <param name="arrivalRate">λ.</param>
    /// <param name="serviceRate">μ, of one server.</param>
    /// <param name="capacity">K, the most jobs in the system, those in service included. At least 0.</param>
    /// <param name="servers">c.</param>
    /// <param name="rejectionCost">The cost of a lost job; 1 if not given.</param>
    /// <exception cref="ModelException">A value is outside <see cref="Limits"/>.</exception>
    public MarkovQueue(
        double arrivalRate, double serviceRate, int capacity, int servers = 1, RejectionCost? rejectionCost = null)
    {
        ArrivalRate = Limits.CheckRate(arrivalRate, "arrival rate");
        ServiceRate = Limits.CheckRate(serviceRate, "service rate");
        Capacity = Limits.CheckCount(capacity, 0, "capacity");
        Servers = Limits.CheckCount(servers, 1, "number of servers");
        RejectionCost = rejectionCost ?? RejectionCost.Constant(1);
    }

    /// <summary>λ.</summary>
    public double ArrivalRate { get; }

    /// <summary>μ, of one server.</summary>
    public double ServiceRate { get; }

    /// <summary>K, the most jobs in the system.</summary>
    public int Capacity { get; }

    /// <summary>c.</summary>
    public int Servers { get; }

    /// <summary>The cost of a lost job.</summary>
    public RejectionCost RejectionCost { get; }

    /// <summary>The model whose answer is the share of arrivals lost.</summary>
    public Model Blocking() => new QueueDynamics(this, 1).LongRun();

    /// <summary>The model whose answer is the expected cost for each arrival.</summary>
    /// <exception cref="ModelException">The cost at capacity overflows.</exception>
    public Model Cost() =>
        new QueueDynamics(this, Limits.CheckCost(RejectionCost.At(Capacity), "rejection cost at capacity")).LongRun();
}

using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Tests.Exploration.Checks;

namespace Fvrl.Tests.Exploration;

public sealed class QueueCopiesTests
{
    // Each is a false alarm once in 10,000. The budget sets the precision, so the queues are short.
    [Theory]
    [InlineData(0.7, 1, 9, null)]
    [InlineData(0.7, 1, 5, 5)]
    [InlineData(3, 5, 8, 2)]
    public void Copies_find_the_blocking_probability_on_about_their_budget(
        double arrivalRate, int servers, int capacity, int? start)
    {
        Estimate blocking = QueueCopies.Estimate(
            new MarkovQueue(arrivalRate, 1, capacity, servers), 2e7, new QueueCopiesOptions { Start = start }, Strict);
        blocking.AssertAgreesLn(Analytic.Queue.blockingLn(arrivalRate, 1, servers, capacity));
        Assert.InRange(blocking.Events, 1.6e7, 2.4e7);
    }

    [Fact]
    public void A_queue_that_does_not_drift_down_and_a_budget_too_small_to_return_are_refused()
    {
        Assert.Throws<ModelException>(() => QueueCopies.Estimate(new MarkovQueue(1, 1, 10), 1e6, settings: Usual));
        Assert.Throws<ModelException>(() => QueueCopies.Estimate(new MarkovQueue(0.7, 1, 400), 1e5, settings: Usual));
    }
}

using System.Globalization;
using System.Text.RegularExpressions;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Verification;

/// <summary>
/// What must not matter to an answer. Each estimate is held to the exact one, with a false-alarm rate of 1e-4.
/// </summary>
[Properties(Arbitrary = [typeof(Generators)], MaxTest = 3, Replay = "5,1")]
public sealed class InvarianceProperties
{
    [Property]
    public void The_answer_does_not_depend_on_the_absorption_set(QueueCase drawn)
    {
        int servers = Math.Min(3, drawn.Servers);
        var queue = new QueueCase(
            drawn.ArrivalRate * servers / drawn.Servers,
            drawn.ServiceRate,
            servers,
            Capacity: servers + 1 + (drawn.Capacity % 3));
        for (int level = 1; level <= queue.Capacity; level++)
        {
            var options = new FlemingViotOptions { Absorption = AbsorptionSet.Below(level), Particles = 200 };
            AssertAgreesLn(
                FlemingViot.Estimate(queue.Queue().Blocking(), options, Sharp with { Seed = level }),
                queue.BlockingLn());
        }
    }

    [Property]
    public void Nor_on_the_box_of_a_network(NetworkCase drawn)
    {
        NetworkCase network = drawn with { Capacity = 4 };
        network =
            network with
            {
                Classes =
                    [.. network.Classes.Select(job => job with { Size = 1, ArrivalRate = 0.8 * job.ServiceRate })],
            };
        foreach (AbsorptionSet set in new[]
        {
            AbsorptionSet.Box(1),
            AbsorptionSet.Box([1, .. network.Classes.Skip(1).Select(_ => 3)]),
        })
        {
            var options = new FlemingViotOptions { Absorption = set, Particles = 200, Arrivals = 4000 };
            AssertAgreesLn(FlemingViot.Estimate(network.Network().Blocking(), options, Sharp), network.BlockingLn());
        }
    }

    [Property]
    public void The_answer_does_not_depend_on_the_unit_of_time(QueueCase queue, NetworkCase network, byte decades)
    {
        double factor = Math.Pow(10, (13 * decades % 121) - 60);
        QueueCase quicker =
            queue with { ArrivalRate = factor * queue.ArrivalRate, ServiceRate = factor * queue.ServiceRate };
        NetworkCase busier = network with
        {
            Classes = [.. network.Classes.Select(
                job => job with { ArrivalRate = factor * job.ArrivalRate, ServiceRate = factor * job.ServiceRate })],
        };

        Assert.Equal(queue.BlockingLn(), quicker.BlockingLn(), 1e-11);
        Assert.Equal(network.CostLn(), busier.CostLn(), 1e-11);
        AssertAgreesLn(Ladder.Estimate(quicker.Queue().Blocking(), Sharp), queue.BlockingLn());
        AssertAgreesLn(Ladder.Estimate(busier.Network().Cost(), Sharp), network.CostLn());
    }

    [Property]
    public void The_answer_does_not_depend_on_the_order_of_classes(NetworkCase network, byte turn)
    {
        int cut = turn % network.Classes.Length;
        NetworkCase shuffled =
            network with { Classes = [.. network.Classes[cut..].Concat(network.Classes[..cut]).Reverse()] };

        Assert.Equal(network.CostLn(), shuffled.CostLn(), 1e-11);
        AssertAgreesLn(Ladder.Estimate(network.Network().Cost(), Sharp), network.CostLn());
        AssertAgreesLn(Ladder.Estimate(shuffled.Network().Cost(), Sharp), network.CostLn());
    }

    [Fact]
    public void A_failure_prints_a_shrunk_model_and_how_to_replay_it()
    {
        Property wrong = Prop.ForAll(Generators.Queues(), queue => queue.Capacity < 2);
        string Failure(Config config) => Assert.ThrowsAny<Exception>(() => Check.One(config, wrong)).Message;

        string message = Failure(Config.QuickThrowOnFailure.WithReplay(5, 1));
        ulong[] step = [.. Regex.Match(message, @"size of (\d+) and seed of \((\d+),(\d+)\)").Groups.Values.Skip(1)
            .Select(group => ulong.Parse(group.Value, CultureInfo.InvariantCulture))];
        string again = Failure(Config.QuickThrowOnFailure.WithReplay(step[1], step[2], (int)step[0]));

        Assert.Contains("Servers = 1, Capacity = 2", message, StringComparison.Ordinal);
        Assert.Equal(message.Split("Original")[1], again.Split("Original")[1]);
    }
}

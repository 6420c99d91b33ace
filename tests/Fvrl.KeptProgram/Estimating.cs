using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Prism;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Verification;
using static Fvrl.KeptProgram.Expect;

namespace Fvrl.KeptProgram;

internal static class Estimating
{
    private const string QueueText = """
        ctmc
        const int K;
        module queue
          jobs : [0..K];
          [] jobs < K -> 1 : (jobs' = jobs + 1);
          [] jobs > 0 -> 2 : (jobs' = jobs - 1);
        endmodule
        """;

    private static readonly MarkovQueue Short = new(arrivalRate: 1, serviceRate: 2, capacity: 6);
    private static readonly double Blocking = Queue.blocking(arrivalRate: 1, serviceRate: 2, servers: 1, capacity: 6);

    public static void Run()
    {
        var deep = new MarkovQueue(1, 1, capacity: 30, servers: 2, rejectionCost: RejectionCost.Constant(cost: 5));
        Estimate cost = Ladder.Estimate(model: deep.Cost(), settings: Sharp);
        Near(cost, 5 * Queue.blocking(1, 1, 2, 30));
        That(cost.Low < cost.High && cost.PilotEvents < cost.Events && cost.Rungs[0].Particles > 0);
        That(cost.Plan.Count > 0 && cost.Spread.Count > 0 && cost.Convergence[0].Replications > 0);

        var network = new LossNetwork(
            capacity: 8, classes: [new JobClass(1, 1) { Size = 2, RejectionCost = 3 }, new(1, 2) { Threshold = 3 }]);
        Traffic[] traffic = [new(1, 1, 2, 4, 3), new(1, 2, 1, 3, 1)];
        Near(Ladder.Estimate(network.Cost(), Sharp), Math.Exp(ProductForm.costLn(8, traffic)));
        Near(Ladder.Estimate(Model.From(simulator: new ShortQueue()), Sharp), Blocking);
        Near(MonteCarlo.Estimate(Short.Blocking(), options: new MonteCarloOptions { WarmUp = 100 }, Sharp), Blocking);

        var sizes = new FlemingViotOptions { Absorption = AbsorptionSet.Below(2), Particles = 1000, Arrivals = 5000 };
        Near(FlemingViot.Estimate(Short.Blocking(), options: sizes, settings: Sharp), Blocking);

        var system = new FlemingViotSystem(
            Short.Blocking(), absorption: AbsorptionSet.Box(1), count: 50_000, random: new RandomStream(seed: 1));
        system.AdvanceTo(time: 1);
        That(Math.Abs((system.Survival / Killed.survival(Killed.queue(1, 2, 1, 6, 1), 1)) - 1) < 0.04);
        That(system.Coordinates().Count == 50_000 && system.LevelLaw().ContainsKey(1));

        var stopped = new RunSettings { Cancellation = new CancellationToken(canceled: true) };
        That(Ladder.Estimate(deep.Blocking(), stopped).Status == RunStatus.Interrupted);
    }

    public static void RunInShares()
    {
        RunSettings settings = Sharp with { Replications = 6 };
        string[] shares = new string[2];
        foreach (int index in (int[])[0, 1])
        {
            var file = new Checkpoint(load: () => null, save: text => shares[index] = text);
            Ladder.Estimate(Short.Blocking(), settings with { Shard = new Shard(index, Count: 2), Checkpoint = file });
            That(file.IsShareComplete);
        }

        Estimate merged = Ladder.Estimate(Short.Blocking(), settings with { Checkpoint = Checkpoint.Merge(shares) });
        That(merged.Value > 0 && merged.Value == Ladder.Estimate(Short.Blocking(), settings).Value);
    }

    public static void RunPrism()
    {
        var model = PrismModel.Parse(text: QueueText, options: new PrismOptions
        {
            FileName = "queue.sm",
            Constants = new Dictionary<string, string> { ["K"] = "6" },
            Properties = "\"full\": S=? [ jobs = K ]",
        });
        PrismQuery query = model.Query(property: "full");
        PrismSimulation simulation = query.Compile();
        That(model is { IsContinuous: true, Variables: ["jobs"] } && query.IsProbability && !simulation.IsComplement);
        That(simulation is { Level: not null, Warnings: [] });
        Near(Ladder.Estimate(simulation.Model, Sharp), Blocking);
        Near(Ladder.Estimate(query.Compile(level: "jobs").Model, Sharp), Blocking);

        PrismChain chain = query.Enumerate();
        LongRun law = MarkovChain.longRun(0, new SparseChain(chain.Starts, chain.Targets, chain.Rates));
        That(Math.Abs(MarkovChain.mean(chain.Rewards.ToArray(), law).Value - Blocking) < 1e-12);
        try
        {
            PrismModel.Parse(QueueText, new PrismOptions { FileName = "queue.sm" });
            That(false, "an open constant is refused");
        }
        catch (ModelException exception)
        {
            That(exception is PrismException { File: "queue.sm", Line: > 0 });
        }
    }

    public static void RunChecks()
    {
        static Trial Noisy(int size, int seed)
        {
            double error = 0.1 / Math.Sqrt(size), value = 1 + (error * new RandomStream(seed).NextNormal());
            return new Trial(value, low: value - (1.96 * error), high: value + (1.96 * error));
        }

        var options = new CheckOptions { Runs = 100, FalseAlarmRate = 1e-4, Threads = 1 };
        CheckResult sound = Checks.Estimator(exact: 1, run: seed => Noisy(100, seed), options: options);
        That(sound.Passed && Checks.Together([sound], options).Intervals == 100);
        That(Checks.Estimator(Truth.FromLn(0.1), seed => Noisy(100, seed), options).Verdict == Verdict.Fail);
        That(Checks.Order(1, sizes: [10, 1000], Noisy, options).Passed);
        That(Checks.Learner(best: 1, _ => new Trial(1), options with { Tolerance = 0.01 }).Passed);
    }
}

using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Evaluation;
using Fvrl.Evaluation.Planning;
using Fvrl.Exploration;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.KeptProgram.Expect;

namespace Fvrl.KeptProgram;

internal static class Controlling
{
    private static readonly RunSettings Rough = Sharp with { Precision = 0.2 };

    public static void Learn()
    {
        var queue = new MarkovQueue(1, 2, 8, rejectionCost: RejectionCost.Exponential(5, growthBase: 4, reference: 4));
        var priced = new PricedQueue(1, 2, 1, 5, 4, 4);
        LearningResult learned = Learner.Learn(queue: queue, new LearnerOptions { Tolerance = 0.01 }, Rough);
        double lossLn = QueueThreshold.costLn(priced, learned.Thresholds[0] - 1)
            - QueueThreshold.optimum(priced, 100)!.Value.CostLn;
        That(learned is { Status: RunStatus.Ok, Path.Count: > 0, Cost.Value: > 0 } && lossLn < 0.02);
        That(Learner.Learn(simulator: new Gate(), start: [6], settings: Rough).Thresholds is [2 or 3]);

        var admission = new QueueAdmission(queue);
        var policy = new ThresholdPolicy<int>(simulator: admission);
        Near(Ladder.Estimate(policy.Drive(admission, theta: [3]), Sharp), Math.Exp(QueueThreshold.costLn(priced, 3)));
        var published = new PaperOptions { Updates = 3, Clip = 1, EstimatesCost = false };
        That(PaperLearner.Learn(admission, policy, start: [7.1], published, Rough).Theta[0] < 7.1);

        var coin = new Coin();
        That(Math.Abs(Gradient.Estimate(coin, policy: coin, theta: [0.5], Sharp).Values[0] - 2) < 0.1);
        var path = new SinglePathOptions { Method = SinglePathMethod.EveryStep, StepSize = 1e-3, Transitions = 50_000 };
        That(Math.Abs(SinglePathLearner.Learn(process: new Hill(), start: [0.9], path, Rough).Theta[0] - 0.5) < 0.02);

        var network = new LossNetwork(4, [new JobClass(1, 1)]);
        That(new NetworkAdmission(network).State(jobs: [2], arrival: 0) is { Occupied: 2, Arrival: 0 });
        var link = new CallLink(network, rewards: [1]);
        var soft = new SigmoidPolicy(classes: 1, steepness: 1.5);
        SinglePathOptions brief = link.OptionsFor(soft) with { Transitions = 100_000 };
        That(SinglePathLearner.Learn(link, soft, [1], brief, Rough, isReset: at => at.Occupied == 0).Theta[0] > 1);
    }

    public static void Evaluate()
    {
        var options = new EvaluationOptions { Method = EvaluationMethod.Reasa, Steps = 5000 };
        Near(PolicyEvaluation.Estimate((ITabularSimulator)new Machine(), options, Sharp).Estimate, Machine.Value);
        Near(PolicyEvaluation.Estimate<int>(new Machine(), options, Sharp).Estimate, Machine.Value);

        var listed = new RareEventChain(
            transitions: [new("up", "up", 1, Reward: 1), new("up", "up", 1, Reward: -10_000) { IsRare = true }],
            start: "up",
            discount: 0.5,
            rareProbability: 0.001);
        Near(PolicyEvaluation.Estimate(listed, settings: Sharp).Estimate, Machine.Value);

        RareEventChain drawn = new RandomChain { States = 10, Successors = 3 }.Draw(seed: 1);
        That(PolicyEvaluation.Learn(drawn, options, seed: 2).Parameters.Count == drawn.StateCount);
        var planning = new NetworkPlanning(new NetworkPlan { Discount = 0.9 });
        That(planning.Start.Loads.Count == planning.Links.Count && planning.RareProbability(planning.Start) > 0);
    }

    public static void Explore()
    {
        var walk = new RandomWalk(upProbability: 0.4);
        PassageResult two = Explorer.Passage(walk, barrier: 10, budget: 200, new PassageOptions { Copies = 2 }, Sharp);
        Near(two.Chance, Math.Exp(Passage.anyOfLn(2, Passage.walkLn(0.4, 10, 100))));

        var brownian = new LevyProcess(drift: -1, volatility: 1);
        var restarts = new PassageOptions { Restart = new QuasiStationaryRestart(), Method = PassageMethod.Tilted };
        Motion motion = Motion.NewLevy(-1, 1, new JumpLaw(0, 1), new JumpLaw(0, 1));
        PassageResult aided = Explorer.Passage(brownian, 4, 10, restarts, Sharp);
        Near(aided.Chance, Math.Exp(Confined.restartLn(motion, 4, 10)));
        That(aided.Gain?.Log10 > 0 && Math.Abs(new GaussianWalk(-1, 1).CramerExponent - 2) < 1e-9);

        That(Explorer.Sweep(walk, 10, 200, new SweepOptions { Copies = [1, 2] }, Rough).Points.Count >= 2);
        var copies = new QueueCopiesOptions { Start = 2 };
        That(QueueCopies.Estimate(new MarkovQueue(1, 2, 6), budget: 1e5, copies, Rough).Value > 0);
    }
}

using Fvrl.Cli.Reports;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Cli.Commands.Reproduction.Marbach.TenUnitLink;

namespace Fvrl.Cli.Commands.Reproduction.Marbach;

internal sealed class SimulatedAscent()
    : Study(Paper.Marbach, "Call admission along one simulated path", 12, "3", "4", "5")
{
    private const int Points = 50;

    public override Findings Run(StudyRunner runner)
    {
        (int runs, long transitions) = runner.Size((8, 10_000_000L), (1, 200_000L));
        (string Name, SinglePathMethod Method, long Transitions)[] cases =
            [
                ("every step", SinglePathMethod.EveryStep, transitions),
                ("forgetting", SinglePathMethod.Forgetting, transitions / 10),
            ];
        Climb[][] all =
            runner.Repeat(cases, runs, (each, settings) => Learn(each.Method, each.Transitions, settings, runner));

        var data = new Table("method", "run", "transitions", "theta_1", "theta_2", "theta_3", "average_reward");
        var rewards = new Plot(
            "Figures 3 and 5: the average reward",
            Scale.Log("transitions"),
            Scale.Linear("exact average reward of the policy"))
        {
            Note = $"The median of {runs} runs, and the middle 80%.",
        };
        foreach ((string name, Climb[] climbs) in cases.Select(each => each.Name).Zip(all))
        {
            PairedPaths.Fan(rewards, name, [.. climbs.Select(climb => climb.Rewards[1..])], climbs[0].Steps[1..]);
            foreach (
                (int run, Climb climb, int i) in climbs.SelectMany(
                    (climb, run) => climb.Steps.Select((_, i) => (run, climb, i))))
            {
                data.Add(
                    name,
                    run + 1,
                    climb.Steps[i],
                    climb.Thetas[i][0],
                    climb.Thetas[i][1],
                    climb.Thetas[i][2],
                    climb.Rewards[i]);
            }
        }

        double[] At(int method, Index point) => [.. all[method].Select(climb => climb.Rewards[point])];
        static double Fall(Climb climb) =>
            climb.Rewards.Select((reward, i) => climb.Rewards[..(i + 1)].Max() - reward).Max();
        return new Findings(
            $"{Description} The trace is cleared on an empty link. The learner updates at every step for "
            + $"{Plain.Count(transitions)} transitions, or with a forgetting factor of 0.99 for a tenth of them; "
            + $"{runs} runs of each.",
            data)
        {
            Departures = $"{Reconstruction} The step sizes are this library's own, and the lengths of the runs are "
                + "ours. We plot each policy's exact reward, not the learner's estimate of it.",
            Claims =
            [
                new(
                    "Updating at every step soon raises the reward to 0.87.",
                    "the mean reward after a tenth of the run",
                    Measurement.Mean(At(0, Points / 10)),
                    Least: 0.865),
                new("It ends at 0.8789.", "the mean reward at the end", Measurement.Mean(At(0, ^1)), 0.8749, 0.8829),
                new(
                    "The policy never deteriorates.",
                    "a run's largest fall from its best reward so far, on average",
                    Measurement.Mean([.. all[0].Select(Fall)]),
                    Most: 0.005),
                new(
                    "With forgetting, it ends at 0.8785.",
                    "the mean reward at the end",
                    Measurement.Mean(At(1, ^1)),
                    0.8745, 0.8825),
                new(
                    "Forgetting is an order of magnitude faster, with negligible bias.",
                    "its mean reward at the end, less that of the other after ten times the transitions",
                    Measurement.OfGroups([At(1, ^1), At(0, ^1)], groups => groups[0].Average() - groups[1].Average()),
                    Least: -0.002),
            ],
            Plots =
            [
                Thresholds(
                    "Figure 3: the thresholds, updated at every step (the first run)",
                    Scale.Linear("transitions"),
                    all[0][0].Steps,
                    all[0][0].Thetas),
                Acceptance(
                    "Figure 4: the policy at the end of that run", all[0][0].Thetas[^1], [7.354, 10.685, 11.7713]),
                Thresholds(
                    "Figure 5: the thresholds, with forgetting (the first run)",
                    Scale.Linear("transitions"),
                    all[1][0].Steps,
                    all[1][0].Thetas),
                rewards.Level("optimal policy", BestReward),
            ],
        };
    }

    private static Climb Learn(SinglePathMethod method, long transitions, RunSettings settings, StudyRunner runner)
    {
        var network = new LossNetwork(Capacity, Calls.Select(call => new JobClass(call.ArrivalRate, call.ServiceRate)));
        var link = new CallLink(network, [.. Calls.Select(call => call.Reward)]);
        var policy = new SigmoidPolicy(Calls.Length, Steepness);
        SinglePathOptions options =
            link.OptionsFor(policy) with { Method = method, Forgetting = 0.99, Transitions = transitions };
        LearningResult result = SinglePathLearner.Learn(
            link, policy, Start, options, settings with { Replications = 1 }, state => state.Occupied == 0);
        settings.Cancellation.ThrowIfCancellationRequested();
        runner.Count(result.Events);
        double[] steps = [.. Enumerable.Range(0, Points + 1).Select(point => (double)point * transitions / Points)];
        IReadOnlyList<double>[] thetas =
        [
            .. steps[..^1].Select(at => result.Path.First(step => step.Events > at).Theta), result.Theta,
        ];
        return new Climb(steps, thetas, [.. thetas.Select(Reward)]);
    }

    private sealed record Climb(double[] Steps, IReadOnlyList<double>[] Thetas, double[] Rewards);
}

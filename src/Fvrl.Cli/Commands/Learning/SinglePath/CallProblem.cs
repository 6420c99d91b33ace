using Fvrl.Analytic;
using Fvrl.Cli.Families;
using Fvrl.Learning;
using Fvrl.Models;

namespace Fvrl.Cli.Commands.Learning.SinglePath;

/// <summary>A loss network with rewards, as a problem of call admission.</summary>
internal sealed class CallProblem
{
    private const double CheapWork = 3e7;
    private readonly NetworkFile file;

    private CallProblem(NetworkFile file)
    {
        this.file = file;
        double[] rewards = [.. file.Rewards.Select(reward => reward ?? 0)];
        Link = new CallLink(file.Network, rewards);
        Policy = file.Steepness is { } steepness
            ? new SigmoidPolicy(rewards.Length, steepness)
            : new SigmoidPolicy(rewards.Length);
        Classes = [.. file.Network.Classes.Select((job, c) =>
            new CallClass(job.ArrivalRate, job.ServiceRate, job.Size, file.Network.Thresholds[c], rewards[c]))];
    }

    public CallLink Link { get; }

    public SigmoidPolicy Policy { get; }

    /// <summary>The classes, as the analytic core takes them.</summary>
    public CallClass[] Classes { get; }

    public LossNetwork Network => file.Network;

    public static bool IsOne(ModelFile file) => file is NetworkFile { HasRewards: true };

    public static CallProblem Of(ModelFile file, string asker) => IsOne(file)
        ? new CallProblem((NetworkFile)file)
        : throw new InputException(
            $"{asker} needs a loss network whose classes have a 'reward' for each accepted call. See 'fvrl new "
            + $"call-admission'.");

    /// <summary>θ from the command line, or else from the file, or else where the link is often that full.</summary>
    public double[] ReadTheta(Invocation call)
    {
        double usual =
            Math.Min(0.8 * Network.Capacity, Classes.Sum(job => job.Size * job.ArrivalRate / job.ServiceRate));
        double[] theta = call.Get(PaperMethod.Theta) ?? [.. file.Theta.Select(value => value ?? usual)];
        return theta.Length == Classes.Length
            ? theta
            : throw new InputException(
                $"--theta has {theta.Length} values, but the model has {Classes.Length} classes. Give one for each.");
    }

    public double Revenue(IEnumerable<double> theta) =>
        CallAdmission.revenue(Network.Capacity, Classes, Policy.Steepness, [.. theta]);

    /// <summary>The exact revenue, or null where it would take more than a moment.</summary>
    public double? CheapRevenue(IEnumerable<double> theta)
    {
        // A bound on the states, times the sweeps in which the slowest class forgets its past.
        double states = Math.Min(
            Classes.Aggregate(1.0, (product, job) => product * (job.MostCalls + 1)),
            Classes.Index()
                .Aggregate(1.0, (product, job) => product * (Network.Capacity + job.Index + 1) / (job.Index + 1)));
        double work = (states + 20) * Classes.Length * 25 * Link.StepRate / Classes.Min(job => job.ServiceRate);
        return work <= CheapWork ? Revenue(theta) : null;
    }
}

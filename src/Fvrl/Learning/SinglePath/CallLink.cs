using Fvrl.Families;
using Fvrl.Models;
using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>
/// The call-admission problem of Marbach and Tsitsiklis, §VII: a <see cref="LossNetwork"/> that earns a reward for each
/// call that it accepts (action 1). A step is one of the uniformised chain, and rewards are for each unit of time. The
/// network's thresholds stay as hard limits, and its rejection costs are ignored.
/// </summary>
public sealed class CallLink : IControlledSimulator<CallState>
{
    private readonly LossNetwork network;
    private readonly NetworkRule rule;
    private readonly double[] rewards;

    // The rate of steps on the rule's clock, and a step's length on the user's.
    private readonly double rate, duration;

    /// <summary>Describes the link, with the reward for accepting a call of each class.</summary>
    /// <exception cref="ModelException">A reward is missing, negative or beyond <see cref="Limits.Cost"/>.</exception>
    public CallLink(LossNetwork network, IReadOnlyList<double> rewards)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(rewards);
        if (!network.IsPool)
        {
            throw new ModelException("Call admission takes a network of one link, without reserves.");
        }

        this.rewards = rewards.Count == network.Classes.Count
            ? [.. rewards.Select((reward, c) => Limits.CheckCost(reward, Invariant($"reward of class {c + 1}")))]
            : throw new ModelException(
                Invariant($"There are {rewards.Count} rewards for {network.Classes.Count} classes."));
        (this.network, rule) = (network, new NetworkRule(network));
        StepRate = rule.ArrivalRate + Math.Min(
            network.Classes.Zip(network.Thresholds, (call, most) => most * call.ServiceRate).Sum(),
            network.Capacity * network.Classes.Max(call => call.ServiceRate / call.Size));
        (rate, duration) = (StepRate / rule.ArrivalRate, 1 / StepRate);
    }

    /// <inheritdoc/>
    public CallState Start => new(new int[rewards.Length], 0, -1);

    /// <inheritdoc/>
    public int Actions => 2;

    /// <inheritdoc/>
    public bool Maximises => true;

    /// <summary>The rate of steps ν, which no state's events exceed.</summary>
    public double StepRate { get; }

    /// <summary>
    /// Options that suit this link and a policy for it. The trace fades over four of the longest mean holding times,
    /// and θ's scale follows the sigmoid's width, or the spread of the occupancy if that is more.
    /// </summary>
    public SinglePathOptions OptionsFor(SigmoidPolicy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        return new SinglePathOptions
        {
            Forgetting = 1 - Math.Min(1, network.Classes.Min(call => call.ServiceRate) / StepRate / 4),
            Scale = Math.Max(
                1.5 / policy.Steepness, Math.Sqrt(network.Capacity * network.Classes.Average(call => call.Size) / 10)),
        };
    }

    /// <inheritdoc/>
    public Transition<CallState> Step(CallState state, int action, RandomStream random)
    {
        (int[] calls, int occupied, double reward) = (state.Counts, state.Occupied, 0);
        if (action == 1 && state.Asking >= 0)
        {
            calls[state.Asking]++;
            (occupied, reward) = (occupied + rule.Classes[state.Asking].Size, rewards[state.Asking]);
        }

        // Arrivals take the first unit of the rate of steps, then come the departures, and in the rest nothing happens.
        double position = random.Generator.NextDouble() * rate;
        int asking = -1;
        if (position < 1)
        {
            int arrival = rule.ArrivalAt(position);
            asking = rule.Admits(arrival, calls[arrival], occupied) ? arrival : -1;
        }
        else if (rule.DepartureAt(calls, position - 1) is var leaving && leaving < calls.Length)
        {
            calls[leaving]--;
            occupied -= rule.Classes[leaving].Size;
        }

        return new(new CallState(calls, occupied, asking), duration, reward);
    }

    /// <summary>The same in every state, since no reward is rare.</summary>
    public double Level(CallState state) => 0;

    /// <inheritdoc/>
    public CallState Copy(CallState state) => new(state.Calls.ToArray(), state.Occupied, state.Asking);
}

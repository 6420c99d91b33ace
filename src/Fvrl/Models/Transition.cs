namespace Fvrl.Models;

/// <summary>One step of a simulator.</summary>
/// <typeparam name="TState">The simulator's state.</typeparam>
/// <param name="Next">The state after the step.</param>
/// <param name="Duration">
/// The time spent before it, at least 0. For a long-run average its mean is better: see
/// <see cref="ISimulator{TState}.DurationsAreMeans"/>. Count 1 for each arrival, and 0 for other steps, to get a reward
/// for each arrival.
/// </param>
/// <param name="Reward">All that was earned in the step: an amount, not a rate.</param>
public readonly record struct Transition<TState>(TState Next, double Duration, double Reward);

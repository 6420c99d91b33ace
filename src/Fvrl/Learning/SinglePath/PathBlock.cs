using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.SinglePath;

/// <summary>The learner's estimate λ̃ of the reward for each unit of time, as a mean over so much time.</summary>
internal readonly record struct RunningReward(double Rate, double Time)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RunningReward With(double reward, double duration) =>
        Time + duration is > 0 and var time ? new(Rate + ((reward - (Rate * duration)) / time), time) : this;
}

/// <summary>What a block measured.</summary>
/// <param name="Gradient">The sum of the update directions, for each unit of time.</param>
/// <param name="Reward">The reward for each unit of time.</param>
/// <param name="Magnitude">The same for the rewards' magnitudes.</param>
/// <param name="Time">The simulated time that it took.</param>
/// <param name="Transitions">Those that it learned from.</param>
/// <param name="Resets">How often the trace was cleared.</param>
internal sealed record BlockSummary(
    double[] Gradient, double Reward, double Magnitude, double Time, long Transitions, long Resets);

/// <summary>
/// One block of the path, under fixed step sizes γ. At each step, with L the transition's likelihood ratio,
/// <code>
/// z ← α z + L                      the eligibility trace, cleared in a reset state
/// θ ← θ + γ (∇g + (g − λ̃ τ) z)     at once, or summed until the next reset
/// λ̃ ← the mean of recent rewards
/// </code>
/// A block ends in a reset state, where the process forgets its past. So the next may begin afresh from the start and
/// run in, and a checkpoint need not hold a simulator's state.
/// </summary>
internal sealed class PathBlock<TState>(
    IRewardProcess<TState> process,
    SinglePathOptions options,
    Predicate<TState>? isReset,
    RandomStream random,
    EventMeter meter)
{
    private const long LeastRunIn = 2048, MostCounted = 65_536, LeastWait = 1 << 19;
    private readonly double[] trace = new double[process.Parameters], direction = new double[process.Parameters];
    private readonly bool forgets = options.Method == SinglePathMethod.Forgetting;
    private TState state = process.Copy(process.Start);

    /// <summary>θ, which the block changes in place.</summary>
    public required double[] Theta { get; init; }

    /// <summary>γ for each parameter; negative for a cost.</summary>
    public required double[] StepSizes { get; init; }

    /// <summary>The box that θ stays in.</summary>
    public required (double Low, double High)[] Box { get; init; }

    public required RunningReward Average { get; set; }

    public BlockSummary Run(long length)
    {
        Predicate<TState>? resets = RunIn(Math.Max(LeastRunIn, length / 8));
        double[] gradient = new double[Theta.Length], trace = this.trace, direction = this.direction;
        double fade = forgets ? options.Forgetting : 1, time = 0, reward = 0, magnitude = 0;
        long steps = 0, cycles = 0, longest = forgets ? length : length + Math.Max(4 * length, LeastWait);
        bool updatesAlways = options.Method != SinglePathMethod.Regenerative;
        RunningReward average = Average;
        for (bool isOver = false; !isOver;)
        {
            Transition<TState> step = Advance();
            double excess = step.Reward - (Average.Rate * step.Duration);
            average = average.With(step.Reward, step.Duration);
            (time, reward, magnitude) = (time + step.Duration, reward + step.Reward, magnitude + Math.Abs(step.Reward));
            bool isCycleOver = resets is not null && resets(state);
            cycles += isCycleOver ? 1 : 0;
            isOver = ++steps >= (isCycleOver ? length : longest);
            double kept = isCycleOver ? 0 : fade;
            for (int i = 0; i < trace.Length; i++)
            {
                // A trace that faded into the subnormal numbers would be slow.
                direction[i] += excess * trace[i];
                trace[i] = Math.Abs(trace[i]) < 1e-200 ? 0 : kept * trace[i];
            }

            if (updatesAlways || isCycleOver || isOver)
            {
                Update(gradient);
                Average = average;
            }
        }

        gradient = [.. gradient.Select(sum => sum / time)];
        return time == 0 ? throw new ModelException(
            Invariant($"No time passed in {steps:N0} steps. Some steps must have a duration."))
            : !gradient.Concat(Theta).All(double.IsFinite) ? throw new ModelException(
                "The learner diverged: theta or its gradient is not a finite number. Lower the step size, and check "
                + "the likelihood ratios.")
            : new BlockSummary(gradient, reward / time, magnitude / time, time, steps, cycles);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(double[] gradient)
    {
        (double[] theta, double[] stepSizes, double[] direction) = (Theta, StepSizes, this.direction);
        for (int i = 0; i < direction.Length; i++)
        {
            (double low, double high) = Box[i];
            double moved = theta[i] + (stepSizes[i] * direction[i]);
            theta[i] = moved < low ? low : moved > high ? high : moved;
            gradient[i] += direction[i];
            direction[i] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Transition<TState> Advance()
    {
        meter.Count(1);
        Transition<TState> step = process.Step(state, Theta, random, trace, direction);
        state = step.Next;
        return step.Duration is >= 0 and < double.PositiveInfinity && double.IsFinite(step.Reward)
            ? step
            : throw Broken(step);
    }

    private static ModelException Broken(Transition<TState> step) => new(Invariant(
        $"A step gave the reward {step.Reward} and the duration {step.Duration}. Both must be finite, and the ")
        + Invariant($"duration at least 0."));

    // Leaves the start behind with θ held still, and returns the test for a reset state.
    private Predicate<TState>? RunIn(long length)
    {
        if (Average.Time > 0 && isReset?.Invoke(state) == true && !forgets)
        {
            return isReset;
        }

        IEqualityComparer<TState> comparer = process.Comparer;
        var visits = new Dictionary<Key, int>(
            EqualityComparer<Key>.Create(
                (a, b) => comparer.Equals(a.State, b.State), key => comparer.GetHashCode(key.State!)));
        long counted = isReset is null && !forgets ? Math.Min(length / 2, MostCounted) : 0;
        bool isFirst = Average.Time == 0;
        for (long left = length; left > 0; left--)
        {
            Transition<TState> step = Advance();
            Average = isFirst ? Average.With(step.Reward, step.Duration) : Average;
            if (left <= counted)
            {
                Key key = visits.ContainsKey(new Key(state)) ? new Key(state) : new Key(process.Copy(state));
                CollectionsMarshal.GetValueRefOrAddDefault(visits, key, out _)++;
            }
        }

        Array.Clear(trace);
        Array.Clear(direction);
        if (visits.Count == 0)
        {
            return isReset;
        }

        TState commonest = visits.MaxBy(entry => entry.Value).Key.State;
        return other => comparer.Equals(other, commonest);
    }

    // A dictionary's key cannot be null, and a state may be.
    private readonly record struct Key(TState State);
}

using System.Runtime.CompilerServices;
using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// Tests a user's simulator before a run: two copies of a state, given the same draws one after the other, must follow
/// the same path. Otherwise they share something, or some chance does not come from the stream, and splitting would be
/// wrong with no sign of it. The test has streams of its own, and can only find what shows near the start.
/// </summary>
/// <remarks>
/// Durations, rewards and levels must repeat. They may hardly vary near the start, so the numbers in the state are held
/// to it too. But a serial number, a tally or a cache may differ between the paths and do no harm. Those only grow, so
/// a number counts only if it differs in both directions.
/// </remarks>
/// <param name="step">Draws a transition, and may change the state in place.</param>
/// <param name="level">Any function of the state that the run depends on.</param>
/// <param name="copy">Null if a step must leave its state as it was.</param>
internal sealed class SimulatorContract<TState>(
    Func<TState, RandomStream, Transition<TState>> step, Func<TState, double> level, Func<TState, TState>? copy)
{
    // A random walk's 64 steps stay on one side of another's less than one time in three.
    private const int Rounds = 8, Steps = 64;

    // A sum over a collection may be taken in another order in its copy.
    private const double Rounding = 1e-9;

    // The duration, the reward and the level come before the state's numbers.
    private const int Outputs = 3, LevelAt = 2;

    private static readonly string[] OutputNames = ["the duration", "the reward", "the level"];
    private static readonly bool HoldsReferences = RuntimeHelpers.IsReferenceOrContainsReferences<TState>();

    private string Remedy => copy is null
        ? "Step must leave its state as it was, and return a new one."
        : "Copy must make a deep copy: 'with' and MemberwiseClone share lists, arrays and other objects.";

    /// <summary>Runs the test.</summary>
    /// <returns>The ends of the pairs of paths, which are equal states.</returns>
    /// <exception cref="ModelException">The contract is broken.</exception>
    public List<(TState First, TState Second)> Check(TState start, StateNumbers<TState>? given = null)
    {
        StateNumbers<TState> numbers = given ?? StateNumbers.FoundIn(start);
        var twins = new List<(TState First, TState Second)>();
        TState state = Copy(start);
        for (int round = 0; round < Rounds; round++)
        {
            (TState first, TState second) = (Copy(state), Copy(state));
            double[] before = Look(second, numbers);
            var bystander = new List<double[]> { before };
            Path path = Walk(first, round, numbers, () => bystander.Add(Look(second, numbers)));
            if (FindDifference(bystander[..^1], bystander[1..]) is { } shared)
            {
                throw Shared(NameOf(shared, numbers));
            }

            Path replay = Walk(second, round, numbers);
            if (FindDifference(path.Looks, replay.Looks) is { } differing)
            {
                string name = NameOf(differing, numbers);
                throw bystander.TrueForAll(look => look.SequenceEqual(before)) ? NotRepeated(name) : Shared(name);
            }

            twins.Add((path.End, replay.End));
            state = CheckWhole(state, before, path, round, numbers);
        }

        return twins;
    }

    private static bool Differ(double first, double second) => !first.Equals(second)
        && !(Math.Abs(first - second) < Rounding * Math.Max(Math.Abs(first), Math.Abs(second)));

    // The first output that ever differs, or else the first number that is now above and now below.
    private static int? FindDifference(List<double[]> first, List<double[]> second, int columns = int.MaxValue)
    {
        for (int column = 0; column < Math.Min(columns, first[0].Length); column++)
        {
            (bool isAbove, bool isBelow) = (false, false);
            for (int row = 0; row < first.Count; row++)
            {
                (double a, double b) = (first[row][column], second[row][column]);
                (isAbove, isBelow) = Differ(a, b) ? (isAbove || a > b, isBelow || !(a > b)) : (isAbove, isBelow);
            }

            if (column < Outputs ? isAbove || isBelow : isAbove && isBelow)
            {
                return column;
            }
        }

        return null;
    }

    private static string NameOf(int column, StateNumbers<TState> numbers) =>
        column < Outputs ? OutputNames[column] : $"'{numbers.Names[column - Outputs]}'";

    // A copy may hold a collection's items in another order, and so take another path with the same law. It is at fault
    // only if it has lost a number outside any collection, and then behaves otherwise than its original.
    private TState CheckWhole(
        TState original, double[] ofCopy, Path pathOfCopy, int round, StateNumbers<TState> numbers)
    {
        double[] own = Look(original, numbers);
        int[] lost = [.. Enumerable.Range(LevelAt, own.Length - LevelAt)
            .Where(column => Differ(own[column], ofCopy[column]) && !NameOf(column, numbers).Contains('['))];
        Path path = Walk(original, round, numbers);
        return lost.Length == 0 || FindDifference(path.Looks, pathOfCopy.Looks, Outputs) is null
            ? path.End
            : throw new ModelException(
                $"Copy does not keep {NameOf(lost[^1], numbers)}, and the copy then behaves otherwise than its "
                + "original. It must copy all that the future depends on.");
    }

    private ModelException Shared(string what) => new(
        $"Stepping one {(copy is null ? "state" : "copy of a state")} changed {what} of "
        + $"{(copy is null ? "the state that the path began in" : "another")}. {Remedy} Nothing that changes may live "
        + "in the simulator or in a static field.");

    private ModelException NotRepeated(string what) => new(
        $"The same state and the same random stream gave two paths, which differ in {what}. Step must take all its "
        + "chance from the stream that it is given, and none from Random.Shared or a generator of its own, and all "
        + $"that changes must live in the state.{(HoldsReferences ? " " + Remedy : "")}");

    private TState Copy(TState state) => HoldsReferences && copy is not null ? copy(state) : state;

    private Path Walk(TState state, int round, StateNumbers<TState> numbers, Action? afterStep = null)
    {
        var random = new RandomStream(seed: 0, family: long.MinValue, round);
        var looks = new List<double[]>(Steps);
        while (looks.Count < Steps)
        {
            (state, double duration, double reward) = step(state, random);
            looks.Add(Look(state, numbers, duration, reward));
            afterStep?.Invoke();
        }

        return new Path(looks, state);
    }

    private double[] Look(TState state, StateNumbers<TState> numbers, double duration = 0, double reward = 0)
    {
        double[] values = new double[numbers.Names.Length];
        numbers.Read(state, values);
        return [duration, reward, level(state), .. values];
    }

    private sealed record Path(List<double[]> Looks, TState End);
}

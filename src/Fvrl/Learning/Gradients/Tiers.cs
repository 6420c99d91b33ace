using System.Runtime.CompilerServices;
using Fvrl.Learning.Control;
using Fvrl.Models;

namespace Fvrl.Learning.Gradients;

/// <summary>One importance function, cut into cells of equal width, with the tier of each cell.</summary>
/// <param name="Origin">Where cell 0 begins. It also holds everything lower.</param>
/// <param name="Width">The width of a cell.</param>
/// <param name="Tiers">Each cell's tier, never falling. Higher cells have the last.</param>
internal readonly record struct Axis(double Origin, double Width, int[] Tiers)
{
    public const int MostCells = 1 << 20;

    /// <summary>Which of the state's numbers it is on, if it is on one.</summary>
    public int? Number { get; init; }

    /// <summary>
    /// An axis with no tiers yet, from the usual values in rising order. Whole values keep their own cells unless they
    /// are spread widely. Others get cells of a fraction of their spread.
    /// </summary>
    public static Axis Across(float[] sorted)
    {
        double median = sorted[sorted.Length / 2], spread = sorted[^(1 + (sorted.Length / 100))] - median;
        spread = spread > 0 ? spread : sorted[^1] - median;
        double width = sorted.All(float.IsInteger) ? Math.Max(1, Math.Floor(spread / 32)) : spread / 16;
        return new Axis(median, width > 0 ? width : 1.0 / 16, [0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cell(double value) =>
        double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative((value - Origin) / Width, 0), MostCells));

    // Written without a branch, which could not be predicted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TierOf(int cell)
    {
        int[] tiers = Tiers;
        return tiers[tiers.Length - 1 - AtLeastZero(tiers.Length - 1 - AtLeastZero(cell))];
    }

    public static int AtLeastZero(int value) => value & ~(value >> 31);
}

/// <summary>
/// The ladder's nested sets, for learning. Each tier is about half as likely as the one below, and a particle on tier k
/// weighs 2^−k. Axis 0 is the simulator's level, and axis c + 1 the jobs of class c; a state is on the highest tier
/// that any axis gives it. So every class's threshold is reached, however rare, without the level knowing of it.
/// Any further axes are numbers in the state, which reach a cost that the level does not rise toward.
/// </summary>
internal sealed class Tiers<TState>(Driver<TState> driver, Axis[] axes)
{
    /// <summary>The highest tier, whose weight of 1e-271 leaves room for a small cost.</summary>
    public const int Highest = 900;

    private readonly int classes = driver.Admission?.Classes ?? 0;

    // With it, a whole level finds its cell without doubles, for which a learner's next branch would wait.
    private readonly int? wholeOrigin =
        axes[0] is { Width: 1, Origin: var low } && low == (short)low ? (short)low : null;

    [ThreadStatic]
    private static double[]? numbers;

    public Axis[] Axes => axes;

    /// <summary>2^−tier, for a tier within ±1,000.</summary>
    public static double Weight(int tier) => BitConverter.Int64BitsToDouble((long)(1023 - tier) << 52);

    public int Cell(TState state, int axis) => axis == 0
        ? axes[0].Cell(Level(state))
        : axes[axis].Number is { } number ? axes[axis].Cell(Numbers(state)[number])
        : Math.Clamp(driver.Jobs(state, axis - 1), 0, Axis.MostCells);

    public int Of(TState state)
    {
        int cell = wholeOrigin is { } origin && driver.WholeLevel(state) is { } level
            ? level - origin
            : axes[0].Cell(Level(state));
        (int tier, int jobClass, Driver<TState> own) = (axes[0].TierOf(cell), 0, driver);
        foreach (ref readonly Axis axis in new ReadOnlySpan<Axis>(axes, 1, classes))
        {
            tier += Axis.AtLeastZero(axis.TierOf(own.Jobs(state, jobClass++)) - tier);
        }

        return axes.Length > 1 + classes ? OfNumbers(state, tier) : tier;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int OfNumbers(TState state, int tier)
    {
        double[] values = Numbers(state);
        foreach (ref readonly Axis axis in axes.AsSpan(1 + classes))
        {
            tier = Math.Max(tier, axis.TierOf(axis.Cell(values[axis.Number!.Value])));
        }

        return tier;
    }

    private double[] Numbers(TState state)
    {
        StateNumbers<TState> found = driver.Numbers!;
        double[] values = numbers is { } kept && kept.Length == found.Names.Length
            ? kept
            : numbers = new double[found.Names.Length];
        found.Read(state, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Level(TState state) =>
        driver.Level(state) is var level && !double.IsNaN(level) ? level : throw NoLevel(state);

    private static ModelException NoLevel(TState state) => new($"The level of state {state} is NaN.");
}

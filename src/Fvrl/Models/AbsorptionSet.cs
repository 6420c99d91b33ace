using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>The usual states, in which a Fleming-Viot particle is killed: the paper's 𝒜.</summary>
public sealed class AbsorptionSet
{
    private readonly double[] bounds;
    private readonly float edge;

    private AbsorptionSet(double[] bounds, bool isBox) =>
        (this.bounds, edge, IsBox) = bounds.Length > 0 && bounds.All(double.IsFinite)
            ? (bounds, (float)bounds[0], isBox)
            : throw new ArgumentException(
                "An absorption set needs a bound, and its bounds must be finite.", nameof(bounds));

    /// <summary>Whether the bounds are on the state's coordinates, rather than on its level.</summary>
    public bool IsBox { get; }

    /// <summary>The paper's J: one level, or a bound for each coordinate.</summary>
    public IReadOnlyList<double> Bounds => bounds;

    /// <summary>
    /// The states whose level is below <paramref name="level"/>. A queue's level is its number of jobs.
    /// </summary>
    public static AbsorptionSet Below(double level) => new([level], isBox: false);

    /// <summary>
    /// The states with every coordinate (a class's jobs, or a PRISM variable) below its bound. One bound serves for
    /// all.
    /// </summary>
    public static AbsorptionSet Box(params IEnumerable<int> bounds) =>
        new([.. bounds.Select(bound => (double)bound)], isBox: true);

    internal void CheckFits(Population population)
    {
        if (IsBox && population.Dimensions == 0)
        {
            throw new ModelException(
                "This model's states have no coordinates for a box to bound. Give a level instead.");
        }

        if (IsBox && bounds.Length > 1 && bounds.Length != population.Dimensions)
        {
            throw new ModelException(Invariant(
                $"The absorption set has {bounds.Length} bounds, but the model's states have {population.Dimensions} ")
                + Invariant($"coordinates."));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Contains(Population population, int index) => Contains(population, population.Levels, index);

    /// <summary>The same, for a loop that holds the population's levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Contains(Population population, ReadOnlySpan<float> levels, int index) =>
        IsBox ? BoxContains(population, index) : levels[index] < edge;

    private bool BoxContains(Population population, int index)
    {
        for (int dimension = population.Dimensions - 1; dimension >= 0; dimension--)
        {
            if (population.Coordinate(index, dimension) >= bounds[Math.Min(dimension, bounds.Length - 1)])
            {
                return false;
            }
        }

        return true;
    }
}

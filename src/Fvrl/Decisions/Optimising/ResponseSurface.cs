using Fvrl.Learning;
using MathNet.Numerics.LinearAlgebra;

namespace Fvrl.Decisions.Optimising;

/// <summary>
/// Response surface methodology: a quadratic, fitted to the log cost around a point, proposes where the least cost lies
/// between the steps of the mesh, or along a valley that runs across its axes. The proposal is then compared like any
/// other candidate, so a poor fit costs time and nothing else.
/// </summary>
internal static class ResponseSurface
{
    // In steps of the mesh: how far points count toward the fit, and how far a proposal may go.
    private const double Reach = 4.5, TrustRadius = 4;

    // A quadratic is taken to miss a point's change by this share of it, so that far and steep points count for less.
    private const double Misfit = 0.1;

    // Keeps a coefficient that the points say nothing of at 0.
    private const double Ridge = 1e-3;

    /// <summary>The proposal, or null if it promises less than a given share of the cost.</summary>
    public static int[]? Propose(Landscape landscape, int[] centre, int[] mesh, double leastGain)
    {
        Lattice lattice = landscape.Lattice;
        int[] axes = [.. lattice.Axes.Where(axis => mesh[axis] > 1)];
        double[] Offset(int[] point) => [.. axes.Select(axis => (double)(point[axis] - centre[axis]) / mesh[axis])];
        (double[] Offset, Measured Change)[] near = [.. landscape.Points
            .Where(point => lattice.Axes.Except(axes).All(axis => point[axis] == centre[axis])
                && Offset(point).All(steps => Math.Abs(steps) <= Reach) && landscape.IsSound(point))
            .Select(point => (Offset(point), landscape.Change(point, centre)))];
        if (axes.Length == 0 || near.Length <= axes.Length + 1)
        {
            return null;
        }

        (Vector<double> slope, Matrix<double> curvature) = Fit(near, leastGain);

        // An axis that would be pushed past its end stays there, and the others move without it.
        foreach ((int index, int axis) in axes.Index())
        {
            if (centre[axis] == (slope[index] > 0 ? 0 : lattice.Highest[axis]))
            {
                curvature.ClearRow(index);
                curvature.ClearColumn(index);
                slope[index] = 0;
            }
        }

        Vector<double> step = NewtonStep(slope, curvature);
        double gain = -((slope * step) + (step * curvature * step / 2));
        return gain > leastGain
            ? lattice.Moved(centre, axis => Array.IndexOf(axes, axis) is >= 0 and var at ? step[at] * mesh[axis] : 0)
            : null;
    }

    private static (Vector<double> Slope, Matrix<double> Curvature) Fit(
        (double[] Offset, Measured Change)[] near, double leastError)
    {
        int count = near[0].Offset.Length;
        (int Row, int Column)[] pairs =
            [.. from i in Enumerable.Range(0, count) from j in Enumerable.Range(0, i + 1) select (i, j)];
        Vector<double> Terms(double[] at) =>
            Vector<double>.Build.Dense([1, .. at, .. pairs.Select(pair => at[pair.Row] * at[pair.Column])]);

        // Weighted least squares, by the normal equations.
        double usual = leastError + near.Select(each => Math.Abs(each.Change.Value)).Order().ElementAt(near.Length / 2);
        double Weight(Measured change) => usual / double.Hypot(change.Error, Misfit * (usual + Math.Abs(change.Value)));
        Matrix<double> design =
            Matrix<double>.Build.DenseOfRowVectors(near.Select(each => Weight(each.Change) * Terms(each.Offset)));
        Vector<double> changes =
            Vector<double>.Build.Dense([.. near.Select(each => Weight(each.Change) * each.Change.Value)]);
        Matrix<double> normal =
            design.TransposeThisAndMultiply(design) + (Ridge * Matrix<double>.Build.DenseIdentity(design.ColumnCount));
        Vector<double> fitted = normal.Solve(design.TransposeThisAndMultiply(changes));
        Matrix<double> half = Matrix<double>.Build.Dense(count, count);
        foreach ((int index, (int row, int column)) in pairs.Index())
        {
            half[row, column] = fitted[1 + count + index];
        }

        return (fitted.SubVector(1, count), half + half.Transpose());
    }

    // Along each principal direction: to the bottom if that is within the trust radius, and otherwise to its edge.
    private static Vector<double> NewtonStep(Vector<double> slope, Matrix<double> curvature)
    {
        var principal = curvature.Evd(Symmetricity.Symmetric);
        double Length(int index, double rise) =>
            rise == 0 ? 0 : -rise / Math.Max(principal.EigenValues[index].Real, Math.Abs(rise) / TrustRadius);
        return principal.EigenVectors * principal.EigenVectors.TransposeThisAndMultiply(slope).MapIndexed(Length);
    }
}

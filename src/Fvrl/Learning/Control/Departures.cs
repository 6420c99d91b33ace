using System.Runtime.CompilerServices;
using Fvrl.Random;

namespace Fvrl.Learning.Control;

/// <summary>
/// How many jobs of one class are left at the next arrival. The number comes from two draws by inversion, the gap's and
/// the class's own, so that copies with the same draws keep their order. Thread-safe.
/// </summary>
/// <remarks>
/// It is monotone in both draws. So where it is the same at two opposite corners of a cell of the unit square, it is
/// the same all over the cell, and a table gives it with no logarithm and no loop.
/// </remarks>
/// <param name="service">The rate of each job, in units of the arrival rate.</param>
internal sealed class Departures(double service)
{
    // exp(-500) is still a normal double.
    private const double LargestExposure = 500;

    // About 1 in 40 cells is then unsettled. With more jobs there are more, and the tables outgrow the cache.
    private const int CellBits = 7, Cells = 1 << CellBits, MostJobsInTable = 64;
    private const byte Unsettled = byte.MaxValue;

    private readonly byte[]?[] tables = new byte[]?[MostJobsInTable + 1];

    /// <summary>The jobs that are left, given 64 random bits for the gap and as many for this class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Left(int jobs, ulong gapBits, ulong ownBits)
    {
        int cell = (int)((gapBits >> (64 - CellBits) << CellBits) | (ownBits >> (64 - CellBits)));
        return jobs <= MostJobsInTable && tables[jobs] is { } table && table[cell] is not Unsettled and var left
            ? left
            : Invert(jobs, gapBits, ownBits);
    }

    // Each job stays with chance exp(-exposure).
    private static int Survivors(int jobs, double exposure, double draw)
    {
        double total = jobs * exposure;
        if (draw < 1 - total || jobs == 0)
        {
            return jobs;
        }

        if (total > LargestExposure)
        {
            return SurvivorsInPieces(jobs, exposure, draw);
        }

        double stays = Math.Exp(-exposure), chance = 1, power = stays;
        for (int bits = jobs; bits > 0; bits >>= 1, power *= power)
        {
            chance *= (bits & 1) == 1 ? power : 1;
        }

        double odds = (1 - stays) / stays;
        for (int gone = 1; jobs > 0 && (draw -= chance) >= 0; gone++)
        {
            chance *= odds * jobs-- / gone;
        }

        return jobs;
    }

    private static int SurvivorsInPieces(int jobs, double exposure, double draw)
    {
        var generator = new Xoshiro(BitConverter.DoubleToUInt64Bits(draw), 0, 0);
        while (jobs > 0 && exposure > 0)
        {
            double piece = Math.Min(exposure, LargestExposure / 2 / jobs);
            (jobs, exposure) = (Survivors(jobs, piece, generator.NextDouble()), exposure - piece);
        }

        return jobs;
    }

    private double Exposure(ulong gapBits) => service * Xoshiro.ToExponential(gapBits);

    // Inlined in a loop over the classes, its logarithm would be hoisted and taken at every step.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Invert(int jobs, ulong gapBits, ulong ownBits)
    {
        if (jobs <= MostJobsInTable)
        {
            tables[jobs] ??= Tabulate(jobs);
        }

        return Survivors(jobs, Exposure(gapBits), Xoshiro.ToUniform(ownBits));
    }

    // Threads that meet here make equal tables, and either serves.
    private byte[] Tabulate(int jobs)
    {
        const ulong Width = 1UL << (64 - CellBits);
        byte[] table = new byte[Cells * Cells];
        Array.Fill(table, Unsettled);
        for (ulong gap = 0; gap < Cells; gap++)
        {
            (double longest, double shortest) = (Exposure(gap * Width), Exposure((gap * Width) + (Width - 1)));

            // The survivors fall as the gap or the draw rises, so a stretch of cells is settled if its corners agree.
            void Settle(ulong first, int cells)
            {
                int most = Survivors(jobs, shortest, Xoshiro.ToUniform(first * Width));
                int least = Survivors(jobs, longest, Xoshiro.ToUniform(((first + (ulong)cells) * Width) - 1));
                if (most == least || cells == 1)
                {
                    table.AsSpan((int)((gap * Cells) + first), cells).Fill(most == least ? (byte)most : Unsettled);
                    return;
                }

                Settle(first, cells / 2);
                Settle(first + ((ulong)cells / 2), cells / 2);
            }

            if (jobs * longest <= LargestExposure)
            {
                Settle(0, Cells);
            }
        }

        return table;
    }
}

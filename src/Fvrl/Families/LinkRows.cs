using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Families;

/// <summary>
/// The units in use on each link, for a chunk of particles: what <see cref="NetworkKernel"/> needs for routes.
/// </summary>
internal sealed unsafe class LinkRows(NetworkRule rule)
{
    private const int Row = Population.ChunkSize + Simd.Block;

    private readonly PinnedBuffer<float> rows = new(rule.Capacities.Length * Row);

    /// <summary>Adds up the units, before any class has moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum<T>(float* columns, int stride, int count)
        where T : struct, ISimd<T>
    {
        for (int link = 0; link < rule.Capacities.Length; link++)
        {
            float* row = rows.Pointer + (link * Row);
            new Span<float>(row, Simd.Blocks(count) * Simd.Block).Clear();
            foreach (int c in rule.Users[link])
            {
                T size = T.All(rule.Classes[c].Size);
                float* jobs = columns + ((c + 1) * stride);
                for (nint i = 0; i < count; i += T.Width)
                {
                    T.Store(row + i, T.Load(row + i) + (T.Load(jobs + i) * size));
                }
            }
        }
    }

    /// <summary>Writes <see cref="NetworkRule.UnitsFacing"/> for a class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteFacing<T>(int c, float* units, int count)
        where T : struct, ISimd<T>
    {
        new Span<float>(units, Simd.Blocks(count) * Simd.Block).Clear();
        foreach (int link in rule.Routes[c])
        {
            T missing = T.All(rule.Capacity - rule.Capacities[link] + rule.Reserves[c]);
            float* row = rows.Pointer + (link * Row);
            for (nint i = 0; i < count; i += T.Width)
            {
                T.Store(units + i, T.Max(T.Load(units + i), T.Load(row + i) + missing));
            }
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fvrl.Vectors;

/// <summary>
/// Vector loops over the buffers of one chunk of particles. All of them may read to the end of a block.
/// </summary>
internal static unsafe class Chunks
{
    /// <summary>
    /// Sorts the particles after a step into masks, 16 to a word: those still at or above the floor, and those that
    /// have just risen from below the ceiling to it or above.
    /// </summary>
    /// <returns>How many there are of each.</returns>
    public static (int Alive, int Risen) Classify(
        float* before, float* after, int count, (float Floor, float Ceiling) band, ushort* alive, ushort* risen) =>
        Simd.Bits switch
        {
            512 => Classify<Simd512>(before, after, count, band, alive, risen),
            256 => Classify<Simd256>(before, after, count, band, alive, risen),
            _ => Classify<Simd128>(before, after, count, band, alive, risen),
        };

    /// <summary>
    /// Adds up the values whose level is below the ceiling, in an order that is the same at every width.
    /// </summary>
    public static double SumBelow(double* values, float* levels, int count, float ceiling) => Simd.Bits switch
    {
        512 => SumBelow<Simd512>(values, levels, count, ceiling),
        256 => SumBelow<Simd256>(values, levels, count, ceiling),
        _ => SumBelow<Simd128>(values, levels, count, ceiling),
    };

    /// <summary>The least and the greatest of at least one value. What follows them may count too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (float Least, float Most) Range<T>(float* values, int count)
        where T : struct, ISimd<T>
    {
        T lowest = T.All(*values), highest = lowest;
        for (nint i = 0; i < count; i += T.Width)
        {
            // What follows may be NaN, which counts as 0.
            T value = T.Load(values + i);
            value &= T.Equal(value, value);
            lowest = T.Min(lowest, value);
            highest = T.Max(highest, value);
        }

        return (T.Least(lowest), -T.Least(highest ^ T.All(-0f)));
    }

    /// <summary>The least and the greatest of at least one word. What follows them does not count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (uint Least, uint Most) Range(uint* words, int count)
    {
        Vector<uint> lowest = new(*words), highest = lowest;
        int i = 0;
        for (; i + Vector<uint>.Count <= count; i += Vector<uint>.Count)
        {
            Vector<uint> block = Vector.Load(words + i);
            (lowest, highest) = (Vector.Min(lowest, block), Vector.Max(highest, block));
        }

        (uint least, uint most) = (*words, *words);
        for (int lane = 0; lane < Vector<uint>.Count; lane++)
        {
            uint rest = words[Math.Min(i + lane, count - 1)];
            least = Math.Min(least, Math.Min(lowest[lane], rest));
            most = Math.Max(most, Math.Max(highest[lane], rest));
        }

        return (least, most);
    }

    /// <summary>
    /// Whether some value is below one bound, and whether some reaches another. What follows them may count too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (bool Below, bool Reaches) AnyOutside<T>(float* values, int count, float low, float high)
        where T : struct, ISimd<T>
    {
        T lowest = T.Load(values), highest = lowest;
        for (nint i = T.Width; i < count; i += T.Width)
        {
            T value = T.Load(values + i);
            lowest = T.Min(lowest, value);
            highest = T.Max(highest, value);
        }

        return (T.Signs(T.Less(lowest, T.All(low))) != 0, T.Signs(T.AtLeast(highest, T.All(high))) != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreDoubles<T>(double* address, T floats)
        where T : struct, ISimd<T>
    {
        T.Store(address, T.WidenLower(floats));
        T.Store(address + (T.Width / 2), T.WidenUpper(floats));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreDoubles<T>(double* address, T floats, T factor)
        where T : struct, ISimd<T>
    {
        T.Store(address, T.MultiplyDoubles(T.WidenLower(floats), factor));
        T.Store(address + (T.Width / 2), T.MultiplyDoubles(T.WidenUpper(floats), factor));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Alive, int Risen) Classify<T>(
        float* before, float* after, int count, (float Floor, float Ceiling) band, ushort* alive, ushort* risen)
        where T : struct, ISimd<T>
    {
        T floor = T.All(band.Floor), ceiling = T.All(band.Ceiling);
        int aliveCount = 0, risenCount = 0;
        for (; count > 0; count -= Simd.Block, before += Simd.Block, after += Simd.Block)
        {
            uint stays = 0, rises = 0;
            for (int part = 0; part < Simd.Block / T.Width; part++)
            {
                T level = T.Load(after + (part * T.Width));
                uint wasAbove = T.AtLeastLanes(T.Load(before + (part * T.Width)), ceiling);
                stays |= T.AtLeastLanes(level, floor) << (part * T.Width);
                rises |= (T.AtLeastLanes(level, ceiling) & ~wasAbove) << (part * T.Width);
            }

            if (count < Simd.Block)
            {
                stays &= (1u << count) - 1;
                rises &= (1u << count) - 1;
            }

            *alive++ = (ushort)stays;
            *risen++ = (ushort)rises;
            aliveCount += BitOperations.PopCount(stays);
            risenCount += BitOperations.PopCount(rises);
        }

        return (aliveCount, risenCount);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumBelow<T>(double* values, float* levels, int count, float ceiling)
        where T : struct, ISimd<T>
    {
        for (int i = count; i % Simd.Block != 0; i++)
        {
            values[i] = 0;
        }

        double* sums = stackalloc double[Simd.Block];
        T bound = T.AllDoubles(ceiling);
        for (nint lane = 0; lane < Simd.Block; lane += T.Width)
        {
            T lower = default, upper = default;
            for (nint i = lane; i < count; i += Simd.Block)
            {
                T level = T.Load(levels + i);
                lower = T.AddDoubles(lower, T.Load(values + i) & T.LessDoubles(T.WidenLower(level), bound));
                upper =
                    T.AddDoubles(upper, T.Load(values + i + (T.Width / 2)) & T.LessDoubles(T.WidenUpper(level), bound));
            }

            T.Store(sums + lane, lower);
            T.Store(sums + lane + (T.Width / 2), upper);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Four(double* at) => at[0] + at[1] + (at[2] + at[3]);
        return Four(sums) + Four(sums + 4) + (Four(sums + 8) + Four(sums + 12));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Vector loops between a population's 32-bit columns and a kernel's doubles. Counts are multiples of 16.
/// </summary>
internal static unsafe class Columns
{
    private const MethodImplOptions Quick =
        MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Quick)]
    public static double ToDouble(uint word) => Variable.WordBias + word;

    [MethodImpl(Quick)]
    public static uint ToWord(double biased) => (uint)BitConverter.DoubleToInt64Bits(biased);

    [MethodImpl(Quick)]
    public static void LoadWords(uint* from, double* to, int count)
    {
        Vector<ulong> bias = Vector.AsVectorUInt64(new Vector<double>(Variable.WordBias));
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            Vector<uint> words = Vector.Load(from + i);
            (Vector.WidenLower(words) | bias).Store((ulong*)to + i);
            (Vector.WidenUpper(words) | bias).Store((ulong*)to + i + Vector<ulong>.Count);
        }
    }

    [MethodImpl(Quick)]
    public static void StoreWords(double* from, uint* to, int count)
    {
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            Vector.Narrow(Vector.Load((ulong*)from + i), Vector.Load((ulong*)from + i + Vector<ulong>.Count))
                .Store(to + i);
        }
    }

    [MethodImpl(Quick)]
    public static void StoreFloats(double* from, float* to, int count)
    {
        for (nint i = 0; i < count; i += Vector<float>.Count)
        {
            Vector.Narrow(Vector.Load(from + i), Vector.Load(from + i + Vector<double>.Count)).Store(to + i);
        }
    }

    /// <summary>Makes uniform draws on [0, 1), with 52 random bits each.</summary>
    [MethodImpl(Quick)]
    public static void LoadUniforms(ulong* bits, double* to, int count)
    {
        Vector<double> one = Vector<double>.One;
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            ((Vector.AsVectorDouble(Vector.Load(bits + i) >>> 12) | one) - one).Store(to + i);
        }
    }

    /// <summary>Copies values, and tells whether any had a bit set.</summary>
    [MethodImpl(Quick)]
    public static bool Copy(double* from, double* to, int count)
    {
        Vector<ulong> seen = default;
        for (nint i = 0; i < count; i += Vector<ulong>.Count)
        {
            Vector<ulong> values = Vector.Load((ulong*)from + i);
            values.Store((ulong*)to + i);
            seen |= values;
        }

        return seen != Vector<ulong>.Zero;
    }
}

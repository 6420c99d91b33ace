using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Goals.Paths;

/// <summary>
/// A chunk of exponential draws with mean 1. The logarithm is a series in correctly rounded operations, so that every
/// vector width gives the same bits.
/// </summary>
internal sealed unsafe class ExponentialDraws
{
    private readonly PinnedBuffer<double> draws = new(Population.ChunkSize);

    /// <summary>The draws, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double* Draw(RandomLanes random, int count)
    {
        uint* words = random.Draw(count);
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            Vector<uint> bits = Vector.Load(words + i);
            MinusLog(Vector.WidenLower(bits)).Store(draws.Pointer + i);
            MinusLog(Vector.WidenUpper(bits)).Store(draws.Pointer + i + Vector<double>.Count);
        }

        return draws.Pointer;
    }

    // With u = m × 2^e and m within a factor √2 of 1, log m = 2 atanh((m − 1) / (m + 1)), to 1e-11 in six terms.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MinusLog(Vector<ulong> word)
    {
        const double Bias = 1L << 52, Scale = 1.0 / (1L << 32);
        const ulong BitsOfHalfRoot = 0x3FE6A09E667F3BCD, BitsOfOne = 1023UL << 52;
        Vector<double> one = Vector<double>.One, bias = new(Bias);
        Vector<double> Whole(Vector<ulong> number) =>
            Vector.AsVectorDouble(number | Vector.AsVectorUInt64(bias)) - bias;

        Vector<ulong> bits = Vector.AsVectorUInt64((Whole(word) + new Vector<double>(0.5)) * Scale);
        Vector<ulong> exponent = (bits + new Vector<ulong>(BitsOfOne - BitsOfHalfRoot)) >>> 52;
        Vector<double> mantissa = Vector.AsVectorDouble(bits - (exponent << 52) + new Vector<ulong>(BitsOfOne));
        Vector<double> s = (mantissa - one) / (mantissa + one), z = s * s;
        Vector<double> series = new Vector<double>(2.0 / 9) + (z * (2.0 / 11));
        series = new Vector<double>(2.0 / 7) + (z * series);
        series = new Vector<double>(2.0 / 5) + (z * series);
        series = new Vector<double>(2.0 / 3) + (z * series);
        series = new Vector<double>(2.0) + (z * series);
        return ((new Vector<double>(1023) - Whole(exponent)) * 0.6931471805599453) - (s * series);
    }
}

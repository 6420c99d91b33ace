using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fvrl.Random;

/// <summary>
/// The xoshiro256++ generator of Blackman and Vigna, as a value: a hot loop copies it into registers, and two copies
/// give common random numbers.
/// </summary>
internal struct Xoshiro
{
    private const ulong GoldenRatio = 0x9e3779b97f4a7c15;
    private ulong a, b, c, d;

    /// <summary>
    /// Hashes the three keys into each word of the state, so that nearby keys give unrelated streams.
    /// </summary>
    public Xoshiro(ulong seed, ulong family, ulong index)
    {
        ulong Word(ulong position) => Mix(Mix(Mix(seed + (position * GoldenRatio)) + family) + index);
        (a, b, c, d) = (Word(1), Word(2), Word(3), Word(4) | 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        // Each word is read and written once, which matters where the generator lies in memory.
        (ulong first, ulong second, ulong fourth) = (a, b, d);
        (ulong odd, ulong even) = (c ^ first, fourth ^ second);
        (a, b, c, d) = (first ^ even, second ^ odd, odd ^ (second << 17), BitOperations.RotateLeft(even, 45));
        return BitOperations.RotateLeft(first + fourth, 23) + first;
    }

    /// <summary>Uniform on [0, 1), with 53 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => ToUniform(Next());

    /// <summary>What <see cref="NextDouble"/> makes of a word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToUniform(ulong word) => (long)(word >> 11) * (1.0 / (1L << 53));

    /// <summary>An exponential with mean 1, always positive. It falls as the word rises.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToExponential(ulong word) => -Math.Log(((long)(word >> 12) + 0.5) * (1.0 / (1L << 52)));

    /// <summary>
    /// A generator, seeded from this one, whose draw number <paramref name="position"/> (from 0) is the given word. The
    /// output is solved for one word of the state, and the steps before it are then undone.
    /// </summary>
    public Xoshiro Forcing(int position, ulong word)
    {
        var forced = new Xoshiro { a = Next(), b = Next(), c = Next() };
        forced.d = BitOperations.RotateRight(word - forced.a, 23) - forced.a;
        for (int step = 0; step < position; step++)
        {
            forced.Undo();
        }

        return forced;
    }

    /// <summary>Gives the next draw these highest four bits, and leaves it the others.</summary>
    /// <returns>A mark for <see cref="Release"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Steer(int sixteenth)
    {
        ulong word = ((BitOperations.RotateLeft(a + d, 23) + a) & (ulong.MaxValue >> 4)) | ((ulong)sixteenth << 60);
        d = BitOperations.RotateRight(word - a, 23) - a;
        return a;
    }

    /// <summary>Discards a steered draw that has not been made, so that nobody takes it for a uniform one.</summary>
    public void Release(ulong mark)
    {
        if (a == mark)
        {
            Next();
        }
    }

    /// <summary>Whether another, which began as this one, has made more than so many draws.</summary>
    public readonly bool HasDrawnMoreThan(int draws, Xoshiro later)
    {
        Xoshiro copy = this;
        for (int made = 0; made <= draws; made++, copy.Next())
        {
            if ((copy.a, copy.b, copy.c, copy.d) == (later.a, later.b, later.c, later.d))
            {
                return false;
            }
        }

        return true;
    }

    private void Undo()
    {
        d = BitOperations.RotateRight(d, 45);
        a ^= d;

        // This is the old b, xored with itself shifted by 17.
        ulong mixed = b ^ c, old = mixed ^ (mixed << 17) ^ (mixed << 34) ^ (mixed << 51);
        (b, c, d) = (old, b ^ old ^ a, d ^ old);
    }

    // The SplitMix64 finaliser.
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
        value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
        return value ^ (value >> 31);
    }
}

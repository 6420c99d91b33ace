using System.Runtime.CompilerServices;

namespace Fvrl.Random;

/// <summary>
/// A reproducible stream of random numbers. It is a <see cref="System.Random"/>, so other libraries' distributions can
/// draw from it. Not thread-safe.
/// </summary>
public sealed class RandomStream : System.Random
{
    private Xoshiro generator;
    private ulong offered;
    private bool hasOffer;

    /// <summary>Makes stream number <paramref name="index"/> of a seed. Different pairs are independent.</summary>
    public RandomStream(long seed, long index = 0)
        : this(seed, family: 0, index)
    {
    }

    /// <summary>Makes a stream in one of a seed's families, which keep pilots apart from replications.</summary>
    internal RandomStream(long seed, long family, long index)
        : base(0) => Reset(seed, family, index);

    /// <summary>The generator itself, for hot loops and common random numbers.</summary>
    internal ref Xoshiro Generator => ref generator;

    /// <summary>Whether a normal is made from one draw, so that forcing that draw reaches its tails.</summary>
    internal bool InvertsNormals { get; init; }

    /// <summary>Uniform on [0, 1), with 53 random bits.</summary>
    public override double NextDouble() => Xoshiro.ToUniform(NextWord());

    /// <summary>Exponential with the given rate, so with mean 1 / rate. Always positive.</summary>
    public double NextExponential(double rate = 1) => Xoshiro.ToExponential(NextWord()) / rate;

    /// <summary>Normal with mean 0 and variance 1.</summary>
    public double NextNormal() => InvertsNormals
        ? MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Math.Max(NextDouble(), 1e-17))
        : MathNet.Numerics.Distributions.Normal.Sample(this, 0, 1);

    /// <inheritdoc/>
    public override int Next() => Next(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int maxValue) => (int)NextInt64(0, maxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    /// <inheritdoc/>
    public override long NextInt64() => NextInt64(0, long.MaxValue);

    /// <inheritdoc/>
    public override long NextInt64(long maxValue) => NextInt64(0, maxValue);

    /// <inheritdoc/>
    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxValue, minValue);
        ulong range = (ulong)(maxValue - minValue);
        ulong draw = Math.BigMul(NextWord(), range, out ulong remainder);
        while (remainder < range && remainder < (0 - range) % range)
        {
            draw = Math.BigMul(NextWord(), range, out remainder);
        }

        return minValue + (long)draw;
    }

    /// <inheritdoc/>
    public override float NextSingle() => (NextWord() >> 40) * (1f / (1 << 24));

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        NextBytes(buffer.AsSpan());
    }

    /// <inheritdoc/>
    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref byte value in buffer)
        {
            value = (byte)(NextWord() >> 56);
        }
    }

    /// <summary>Becomes the start of another stream.</summary>
    internal void Reset(long seed, long family, long index) =>
        (generator, hasOffer) = (new Xoshiro((ulong)seed, (ulong)family, (ulong)index), false);

    /// <summary>Has the next public draw use this word, in place of the generator's and of any earlier offer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Offer(ulong word) => (offered, hasOffer) = (word, true);

    /// <summary>Takes back an offer that was not used, so that nobody takes it for a uniform word.</summary>
    internal void Withdraw() => hasOffer = false;

    /// <inheritdoc/>
    protected override double Sample() => Xoshiro.ToUniform(NextWord());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextWord()
    {
        if (hasOffer)
        {
            hasOffer = false;
            return offered;
        }

        return generator.Next();
    }
}

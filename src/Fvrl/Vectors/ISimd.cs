namespace Fvrl.Vectors;

/// <summary>
/// One vector register. A kernel is written once against this interface, and the JIT compiles it for each width.
/// Operators act on 32-bit floats, lane by lane and without fused multiply-add, so that all widths round alike.
/// A comparison gives all ones or all zeros in each lane.
/// </summary>
internal unsafe interface ISimd<T>
    where T : struct, ISimd<T>
{
    /// <summary>The number of 32-bit lanes.</summary>
    static abstract int Width { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T operator ^(T left, T right);

    static abstract T All(float value);

    static abstract T Load(void* address);

    static abstract void Store(void* address, T value);

    /// <summary>The bits of <paramref name="value"/> that are not in <paramref name="mask"/>.</summary>
    static abstract T Except(T value, T mask);

    static abstract T Equal(T left, T right);

    static abstract T Less(T left, T right);

    static abstract T AtLeast(T left, T right);

    /// <summary>One value where another is at least a bound, and otherwise a third.</summary>
    static abstract T IfAtLeast(T value, T bound, T then, T otherwise);

    /// <summary>The lesser of two numbers, neither of them NaN.</summary>
    static abstract T Min(T left, T right);

    /// <summary>The greater of two numbers, neither of them NaN.</summary>
    static abstract T Max(T left, T right);

    /// <summary>The least of the lanes, none of them NaN.</summary>
    static abstract float Least(T value);

    /// <summary>The sign bit of each lane, with lane 0 as bit 0.</summary>
    static abstract uint Signs(T value);

    /// <summary>The signs of <see cref="Equal"/>, without leaving the mask registers where there are any.</summary>
    static abstract uint EqualLanes(T left, T right);

    /// <summary>The same for <see cref="AtLeast"/>.</summary>
    static abstract uint AtLeastLanes(T left, T right);

    /// <summary>Moves the lanes that are at least the bound to the front. The rest are unspecified.</summary>
    static abstract T KeepAtLeast(T value, T bound);

    /// <summary>Each lane's integer, as a float.</summary>
    static abstract T FromIntegers(T words);

    /// <summary>The top 24 bits of each word, as a whole float.</summary>
    static abstract T Top24(T words);

    /// <summary>Moves the lanes named in <paramref name="lanes"/> to the front. The rest are unspecified.</summary>
    static abstract T Compress(T value, uint lanes);

    /// <summary>What <see cref="Reorder"/> needs to do the same, for several vectors.</summary>
    static abstract T OrderOf(uint lanes);

    static abstract T Reorder(T value, T order);

    /// <summary>The first half of the floats, as doubles.</summary>
    static abstract T WidenLower(T value);

    /// <summary>The second half of the floats, as doubles.</summary>
    static abstract T WidenUpper(T value);

    static abstract T AllDoubles(double value);

    static abstract T AddDoubles(T left, T right);

    static abstract T MultiplyDoubles(T left, T right);

    static abstract T LessDoubles(T left, T right);

    static abstract T Add64(T left, T right);

    /// <summary>Shifts 64-bit words left by 17. This and the two rotations are xoshiro256++'s.</summary>
    static abstract T Shift17(T words);

    static abstract T Rotate23(T words);

    static abstract T Rotate45(T words);
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Fvrl.Vectors;

/// <summary>An AVX-512 register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd512(Vector512<float> lanes) : ISimd<Simd512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector512<float> lanes = lanes;

    public static int Width => 16;

    [MethodImpl(Inline)]
    public static Simd512 operator +(Simd512 left, Simd512 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator -(Simd512 left, Simd512 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator *(Simd512 left, Simd512 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator /(Simd512 left, Simd512 right) => new(left.lanes / right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator &(Simd512 left, Simd512 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator |(Simd512 left, Simd512 right) => new(left.lanes | right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 operator ^(Simd512 left, Simd512 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Simd512 All(float value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Simd512 Load(void* address) => new(Vector512.Load((float*)address));

    [MethodImpl(Inline)]
    public static void Store(void* address, Simd512 value) => value.lanes.Store((float*)address);

    [MethodImpl(Inline)]
    public static Simd512 Except(Simd512 value, Simd512 mask) => new(Vector512.AndNot(value.lanes, mask.lanes));

    [MethodImpl(Inline)]
    public static Simd512 Equal(Simd512 left, Simd512 right) => new(Vector512.Equals(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd512 Less(Simd512 left, Simd512 right) => new(Vector512.LessThan(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd512 AtLeast(Simd512 left, Simd512 right) =>
        new(Vector512.GreaterThanOrEqual(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd512 IfAtLeast(Simd512 value, Simd512 bound, Simd512 then, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(
            Vector512.GreaterThanOrEqual(value.lanes, bound.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static Simd512 Min(Simd512 left, Simd512 right) => new(Vector512.MinNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd512 Max(Simd512 left, Simd512 right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static float Least(Simd512 value) =>
        Simd256.Least(new(Vector256.MinNative(value.lanes.GetLower(), value.lanes.GetUpper())));

    [MethodImpl(Inline)]
    public static uint Signs(Simd512 value) => (uint)value.lanes.ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint EqualLanes(Simd512 left, Simd512 right) =>
        (uint)Vector512.Equals(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint AtLeastLanes(Simd512 left, Simd512 right) =>
        (uint)Vector512.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Simd512 KeepAtLeast(Simd512 value, Simd512 bound) => Avx512F.IsSupported
        ? new(Avx512F.Compress(value.lanes, Vector512.GreaterThanOrEqual(value.lanes, bound.lanes), value.lanes))
        : Compress(value, AtLeastLanes(value, bound));

    [MethodImpl(Inline)]
    public static Simd512 FromIntegers(Simd512 words) => new(Vector512.ConvertToSingle(words.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd512 Top24(Simd512 words) => new(Vector512.ConvertToSingle(words.lanes.AsInt32() >>> 8));

    [MethodImpl(Inline)]
    public static Simd512 Compress(Simd512 value, uint lanes) => new(Avx512F.IsSupported
        ? Avx512F.Compress(Vector512<float>.Zero, Selection(lanes), value.lanes)
        : CompressOneByOne(value.lanes, Selection(lanes)));

    [MethodImpl(Inline)]
    public static Simd512 OrderOf(uint lanes) => Compress(new(Vector512<int>.Indices.AsSingle()), lanes);

    [MethodImpl(Inline)]
    public static Simd512 Reorder(Simd512 value, Simd512 order) =>
        new(Vector512.ShuffleNative(value.lanes, order.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd512 WidenLower(Simd512 value) => new(Vector512.WidenLower(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 WidenUpper(Simd512 value) => new(Vector512.WidenUpper(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 AllDoubles(double value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 AddDoubles(Simd512 left, Simd512 right) =>
        new((left.lanes.AsDouble() + right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 MultiplyDoubles(Simd512 left, Simd512 right) =>
        new((left.lanes.AsDouble() * right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 LessDoubles(Simd512 left, Simd512 right) =>
        new(Vector512.LessThan(left.lanes.AsDouble(), right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 Add64(Simd512 left, Simd512 right) =>
        new((left.lanes.AsUInt64() + right.lanes.AsUInt64()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 Shift17(Simd512 words) => new((words.lanes.AsUInt64() << 17).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 Rotate23(Simd512 words) => new(Avx512F.IsSupported
        ? Avx512F.RotateLeft(words.lanes.AsUInt64(), 23).AsSingle()
        : ((words.lanes.AsUInt64() << 23) | (words.lanes.AsUInt64() >> 41)).AsSingle());

    [MethodImpl(Inline)]
    public static Simd512 Rotate45(Simd512 words) => new(Avx512F.IsSupported
        ? Avx512F.RotateLeft(words.lanes.AsUInt64(), 45).AsSingle()
        : ((words.lanes.AsUInt64() << 45) | (words.lanes.AsUInt64() >> 19)).AsSingle());

    [MethodImpl(Inline)]
    private static Vector512<float> Selection(uint lanes)
    {
        var bits = Vector512.Create(1u, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        return Vector512.Equals(Vector512.Create(lanes) & bits, bits).AsSingle();
    }

    // Lets a machine without AVX-512 check the kernels at this width.
    private static Vector512<float> CompressOneByOne(Vector512<float> value, Vector512<float> selection)
    {
        Vector512<int> packed = default;
        for (int lane = 0, next = 0; lane < Width; lane++)
        {
            if (selection.AsInt32()[lane] != 0)
            {
                packed = packed.WithElement(next++, value.AsInt32()[lane]);
            }
        }

        return packed.AsSingle();
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Fvrl.Vectors;

/// <summary>An AVX2 register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd256(Vector256<float> lanes) : ISimd<Simd256>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector256<float> lanes = lanes;

    public static int Width => 8;

    [MethodImpl(Inline)]
    public static Simd256 operator +(Simd256 left, Simd256 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator -(Simd256 left, Simd256 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator *(Simd256 left, Simd256 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator /(Simd256 left, Simd256 right) => new(left.lanes / right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator &(Simd256 left, Simd256 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator |(Simd256 left, Simd256 right) => new(left.lanes | right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 operator ^(Simd256 left, Simd256 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Simd256 All(float value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Simd256 Load(void* address) => new(Vector256.Load((float*)address));

    [MethodImpl(Inline)]
    public static void Store(void* address, Simd256 value) => value.lanes.Store((float*)address);

    [MethodImpl(Inline)]
    public static Simd256 Except(Simd256 value, Simd256 mask) => new(Vector256.AndNot(value.lanes, mask.lanes));

    [MethodImpl(Inline)]
    public static Simd256 Equal(Simd256 left, Simd256 right) => new(Vector256.Equals(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd256 Less(Simd256 left, Simd256 right) => new(Vector256.LessThan(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd256 AtLeast(Simd256 left, Simd256 right) =>
        new(Vector256.GreaterThanOrEqual(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd256 IfAtLeast(Simd256 value, Simd256 bound, Simd256 then, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(
            Vector256.GreaterThanOrEqual(value.lanes, bound.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static Simd256 Min(Simd256 left, Simd256 right) => new(Vector256.MinNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd256 Max(Simd256 left, Simd256 right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static float Least(Simd256 value) =>
        Simd128.Least(new(Vector128.MinNative(value.lanes.GetLower(), value.lanes.GetUpper())));

    [MethodImpl(Inline)]
    public static uint Signs(Simd256 value) => value.lanes.ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint EqualLanes(Simd256 left, Simd256 right) =>
        Vector256.Equals(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint AtLeastLanes(Simd256 left, Simd256 right) =>
        Vector256.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Simd256 KeepAtLeast(Simd256 value, Simd256 bound) => Compress(value, AtLeastLanes(value, bound));

    [MethodImpl(Inline)]
    public static Simd256 FromIntegers(Simd256 words) => new(Vector256.ConvertToSingle(words.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd256 Top24(Simd256 words) => new(Vector256.ConvertToSingle(words.lanes.AsInt32() >>> 8));

    [MethodImpl(Inline)]
    public static Simd256 Compress(Simd256 value, uint lanes) => Reorder(value, OrderOf(lanes));

    [MethodImpl(Inline)]
    public static Simd256 OrderOf(uint lanes) => Load(LaneOrders.Of(lanes));

    [MethodImpl(Inline)]
    public static Simd256 Reorder(Simd256 value, Simd256 order) =>
        new(Vector256.ShuffleNative(value.lanes, order.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd256 WidenLower(Simd256 value) => new(Vector256.WidenLower(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 WidenUpper(Simd256 value) => new(Vector256.WidenUpper(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 AllDoubles(double value) => new(Vector256.Create(value).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 AddDoubles(Simd256 left, Simd256 right) =>
        new((left.lanes.AsDouble() + right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 MultiplyDoubles(Simd256 left, Simd256 right) =>
        new((left.lanes.AsDouble() * right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 LessDoubles(Simd256 left, Simd256 right) =>
        new(Vector256.LessThan(left.lanes.AsDouble(), right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 Add64(Simd256 left, Simd256 right) =>
        new((left.lanes.AsUInt64() + right.lanes.AsUInt64()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 Shift17(Simd256 words) => new((words.lanes.AsUInt64() << 17).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 Rotate23(Simd256 words) =>
        new(((words.lanes.AsUInt64() << 23) | (words.lanes.AsUInt64() >> 41)).AsSingle());

    [MethodImpl(Inline)]
    public static Simd256 Rotate45(Simd256 words) =>
        new(((words.lanes.AsUInt64() << 45) | (words.lanes.AsUInt64() >> 19)).AsSingle());
}

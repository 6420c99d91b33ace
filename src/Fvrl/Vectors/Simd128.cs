using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Fvrl.Vectors;

/// <summary>The portable register: Arm, SSE, or plain code where there are no vector instructions.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd128(Vector128<float> lanes) : ISimd<Simd128>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector128<float> lanes = lanes;

    public static int Width => 4;

    [MethodImpl(Inline)]
    public static Simd128 operator +(Simd128 left, Simd128 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator -(Simd128 left, Simd128 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator *(Simd128 left, Simd128 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator /(Simd128 left, Simd128 right) => new(left.lanes / right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator &(Simd128 left, Simd128 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator |(Simd128 left, Simd128 right) => new(left.lanes | right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 operator ^(Simd128 left, Simd128 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Simd128 All(float value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Simd128 Load(void* address) => new(Vector128.Load((float*)address));

    [MethodImpl(Inline)]
    public static void Store(void* address, Simd128 value) => value.lanes.Store((float*)address);

    [MethodImpl(Inline)]
    public static Simd128 Except(Simd128 value, Simd128 mask) => new(Vector128.AndNot(value.lanes, mask.lanes));

    [MethodImpl(Inline)]
    public static Simd128 Equal(Simd128 left, Simd128 right) => new(Vector128.Equals(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd128 Less(Simd128 left, Simd128 right) => new(Vector128.LessThan(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd128 AtLeast(Simd128 left, Simd128 right) =>
        new(Vector128.GreaterThanOrEqual(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd128 IfAtLeast(Simd128 value, Simd128 bound, Simd128 then, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(
            Vector128.GreaterThanOrEqual(value.lanes, bound.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static Simd128 Min(Simd128 left, Simd128 right) => new(Vector128.MinNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static Simd128 Max(Simd128 left, Simd128 right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Inline)]
    public static float Least(Simd128 value) => float.MinNative(
        float.MinNative(value.lanes[0], value.lanes[1]), float.MinNative(value.lanes[2], value.lanes[3]));

    [MethodImpl(Inline)]
    public static uint Signs(Simd128 value) => value.lanes.ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint EqualLanes(Simd128 left, Simd128 right) =>
        Vector128.Equals(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static uint AtLeastLanes(Simd128 left, Simd128 right) =>
        Vector128.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Simd128 KeepAtLeast(Simd128 value, Simd128 bound) => Compress(value, AtLeastLanes(value, bound));

    [MethodImpl(Inline)]
    public static Simd128 FromIntegers(Simd128 words) => new(Vector128.ConvertToSingle(words.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd128 Top24(Simd128 words) => new(Vector128.ConvertToSingle(words.lanes.AsInt32() >>> 8));

    [MethodImpl(Inline)]
    public static Simd128 Compress(Simd128 value, uint lanes) => Reorder(value, OrderOf(lanes));

    [MethodImpl(Inline)]
    public static Simd128 OrderOf(uint lanes) => Load(LaneOrders.Of(lanes));

    [MethodImpl(Inline)]
    public static Simd128 Reorder(Simd128 value, Simd128 order) =>
        new(Vector128.ShuffleNative(value.lanes, order.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static Simd128 WidenLower(Simd128 value) => new(Vector128.WidenLower(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 WidenUpper(Simd128 value) => new(Vector128.WidenUpper(value.lanes).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 AllDoubles(double value) => new(Vector128.Create(value).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 AddDoubles(Simd128 left, Simd128 right) =>
        new((left.lanes.AsDouble() + right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 MultiplyDoubles(Simd128 left, Simd128 right) =>
        new((left.lanes.AsDouble() * right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 LessDoubles(Simd128 left, Simd128 right) =>
        new(Vector128.LessThan(left.lanes.AsDouble(), right.lanes.AsDouble()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 Add64(Simd128 left, Simd128 right) =>
        new((left.lanes.AsUInt64() + right.lanes.AsUInt64()).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 Shift17(Simd128 words) => new((words.lanes.AsUInt64() << 17).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 Rotate23(Simd128 words) =>
        new(((words.lanes.AsUInt64() << 23) | (words.lanes.AsUInt64() >> 41)).AsSingle());

    [MethodImpl(Inline)]
    public static Simd128 Rotate45(Simd128 words) =>
        new(((words.lanes.AsUInt64() << 45) | (words.lanes.AsUInt64() >> 19)).AsSingle());
}

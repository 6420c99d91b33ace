using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>
/// Operations that the runtime's portable ones lack, or take more instructions for than x86 needs. Each
/// stands once for each width, and <see cref="InstructionSet"/> finds it by its name and its operand.
/// </summary>
internal static class Intrinsics
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Whether this processor has them at a width.</summary>
    public static bool Exist(int bits) => bits == 512 ? Avx512F.IsSupported : bits == 256 && Avx2.IsSupported;

    [MethodImpl(Inline)]
    public static Vector512<double> LowerDoubles(Vector512<int> lanes) =>
        Avx512F.ConvertToVector512Double(lanes.GetLower());

    [MethodImpl(Inline)]
    public static Vector256<double> LowerDoubles(Vector256<int> lanes) =>
        Avx.ConvertToVector256Double(lanes.GetLower());

    [MethodImpl(Inline)]
    public static Vector512<double> UpperDoubles(Vector512<int> lanes) =>
        Avx512F.ConvertToVector512Double(lanes.GetUpper());

    [MethodImpl(Inline)]
    public static Vector256<double> UpperDoubles(Vector256<int> lanes) =>
        Avx.ConvertToVector256Double(lanes.GetUpper());

    /// <summary>The products of the lower 32 bits of each lane, without sign.</summary>
    [MethodImpl(Inline)]
    public static Vector512<long> MultiplyLower(Vector512<long> a, Vector512<long> b) =>
        Avx512F.Multiply(a.AsUInt32(), b.AsUInt32()).AsInt64();

    [MethodImpl(Inline)]
    public static Vector256<long> MultiplyLower(Vector256<long> a, Vector256<long> b) =>
        Avx2.Multiply(a.AsUInt32(), b.AsUInt32()).AsInt64();

    /// <summary>The shuffle that moves the lanes where a condition holds to the front.</summary>
    [MethodImpl(Inline)]
    public static Vector512<int> OrderOf(Vector512<float> condition) =>
        Avx512F.Compress(Vector512<int>.Indices, condition.AsInt32(), Vector512<int>.Indices);

    [MethodImpl(Inline)]
    public static unsafe Vector256<int> OrderOf(Vector256<float> condition) =>
        Vector256.Load(LaneOrders.Of(condition.ExtractMostSignificantBits()));

    /// <summary>Writes a condition's bits for the rows from one on, and returns how many of them are set.</summary>
    [MethodImpl(Inline)]
    public static unsafe nint WriteBits(Vector512<float> condition, byte* bits, nint row)
    {
        uint own = (uint)condition.ExtractMostSignificantBits();
        *(ushort*)(bits + (row >> 3)) = (ushort)own;
        return (nint)(uint)BitOperations.PopCount(own);
    }

    [MethodImpl(Inline)]
    public static unsafe nint WriteBits(Vector256<float> condition, byte* bits, nint row)
    {
        uint own = condition.ExtractMostSignificantBits();
        bits[row >> 3] = (byte)own;
        return (nint)(uint)BitOperations.PopCount(own);
    }
}

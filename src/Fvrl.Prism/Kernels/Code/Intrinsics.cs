using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>
/// Operations that x86 does in fewer instructions than the runtime's portable ones take, with the same results. Each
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
}

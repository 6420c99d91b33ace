using System.Runtime.Intrinsics.X86;

namespace Fvrl.Vectors;

/// <summary>Chooses the vector width that kernels run at. It changes their speed, and never their numbers.</summary>
internal static class Simd
{
    /// <summary>The particles that kernels round a count up to, and that one mask word covers.</summary>
    public const int Block = 16;

    /// <summary>The most particles in one call of a kernel: few enough to stay in the nearest cache.</summary>
    public const int Chunk = 512;

    private static readonly int Widest = Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;

    /// <summary>512, 256 or 128. Any of them runs on any machine, so tests can hold one against another.</summary>
    public static int Bits { get; set; } = Widest;

    public static int Blocks(int count) => (count + Block - 1) / Block;
}

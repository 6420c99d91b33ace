using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The two kernels of a <see cref="CompiledSieve"/>. Beside their outputs, they keep a band's bounds in a register's
/// worth of two columns, and read the particles' levels from a third.
/// </summary>
internal static class SieveCode
{
    /// <summary>The columns after the inputs that both kernels read.</summary>
    public const int Floor = 0, Ceiling = 1, Levels = 2;

    /// <summary>The outputs of <see cref="Lookout"/>.</summary>
    public const int HasFault = 3, Earns = 4;

    /// <summary>The outputs of <see cref="Sifting"/>: two sets of rows, and then the living's columns.</summary>
    public const int Risen = 3, Alive = 4, Packed = 5;

    /// <summary>Tells whether some particle has a fault, and whether one earns below the ceiling.</summary>
    public static Kernel Lookout(int bits, QuietStep step) => new(bits, step.Words.Length, 0, Earns + 1, code =>
    {
        int first = step.Words.Length;
        var lowering = new Lowering(code, first..first, halves: 2) { AreSmall = true };
        Instruction below = code.Call<int>(
            "AsInt32", code.Call("LessThan", Floats(first + Levels, sizeof(float)), Floats(first + Ceiling, 0)));
        return
        [
            new(lowering.Narrow(step.HasFault), new(first + HasFault, 0, 0, Layout.Any)),
            new(code.Call("op_BitwiseAnd", lowering.Narrow(step.Earns), below), new(first + Earns, 0, 0, Layout.Any)),
        ];
    });

    /// <summary>Takes the step, computes the level, and packs the living.</summary>
    public static Kernel Sifting(int bits, QuietStep step, int draws, Term level) =>
        new(bits, step.Words.Length, draws, outputs: Packed + 1 + step.Words.Length, code =>
        {
            int first = step.Words.Length + draws;
            var before = new Lowering(code, step.Words.Length..first, halves: 2) { AreSmall = true };
            Instruction[] words = Array.ConvertAll(step.Words, before.Narrow);
            Instruction reached =
                new Lowering(code, first..first, halves: 2) { AreSmall = true, Words = words }.Single(level);
            Instruction floor = Floats(first + Floor, 0), ceiling = Floats(first + Ceiling, 0);
            Instruction wasBelow = code.Call("LessThan", Floats(first + Levels, sizeof(float)), ceiling);

            // A condition is made afresh for each use, so that it stays in a mask register.
            Instruction Reaches(Instruction bound) => code.Call("GreaterThanOrEqual", reached, bound);
            Instruction order = code.Call<int>(nameof(Intrinsics.OrderOf), Reaches(floor));
            Store Pack(Instruction value, int column) => new(
                code.Call("ShuffleNative", value, order), new(first + Packed + column, sizeof(int), 0, Layout.Packed));
            return
            [
                new(code.Call("op_BitwiseAnd", Reaches(ceiling), wasBelow), new(first + Risen, 0, 0, Layout.Bits)),
                .. words.Prepend(code.Call<int>("AsInt32", reached)).Select(Pack),
                new(Reaches(floor), new(first + Alive, 0, 0, Layout.Kept)),
            ];
        });

    private static Instruction Floats(int column, int bytes) =>
        new(typeof(float), []) { Source = new(column, bytes, 0) };
}

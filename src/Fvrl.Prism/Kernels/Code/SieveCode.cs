using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Code;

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

    /// <summary>The first outputs of <see cref="Sifting"/>: how many particles each list got.</summary>
    public const int RisenCount = 3, AliveCount = 4;

    /// <summary>The levels and the words of the risen, and then those of the living.</summary>
    public const int Lists = 5;

    /// <summary>Tells whether some particle has a fault, and whether one earns below the ceiling.</summary>
    public static Kernel Lookout(QuietStep step) => new(step.Words.Length, draws: 0, outputs: Earns + 1, code =>
    {
        int first = step.Words.Length;
        var lowering = new Lowering(code, first..first, halves: 2) { AreSmall = true };
        Instruction below = code.Call<int>(
            "AsInt32", code.Call("LessThan", Floats(first + Levels, sizeof(float)), Floats(first + Ceiling, 0)));
        return
        [
            new(lowering.Narrow(step.HasFault), new(first + HasFault, 0, 0)),
            new(code.Call("op_BitwiseAnd", lowering.Narrow(step.Earns), below), new(first + Earns, 0, 0)),
        ];
    });

    /// <summary>Takes the step, computes the level, and packs each particle into the lists that it belongs to.</summary>
    public static Kernel Sifting(QuietStep step, int draws, Term level) =>
        new(step.Words.Length, draws, outputs: Lists + (2 * (1 + step.Words.Length)), code =>
        {
            int first = step.Words.Length + draws;
            var before = new Lowering(code, step.Words.Length..first, halves: 2) { AreSmall = true };
            Instruction[] words = Array.ConvertAll(step.Words, before.Narrow);
            Instruction reached = new Lowering(code, first..first, halves: 2) { AreSmall = true, Words = words }
                .Single(level);
            Instruction floor = Floats(first + Floor, 0), ceiling = Floats(first + Ceiling, 0);
            Instruction last = Floats(first + Levels, sizeof(float));
            Instruction[] particle = [code.Call<int>("AsInt32", reached), .. words];

            // The condition is made afresh for each use, so that it stays in a mask register.
            IEnumerable<Store> List(int list, Func<Instruction> belongs)
            {
                Instruction order = code.Call<int>(nameof(Intrinsics.OrderOf), belongs());
                int count = first + RisenCount + list, column = first + Lists + (list * particle.Length);
                return particle
                    .Select((value, i) => new Store(
                        code.Call("ShuffleNative", value, order), new(column + i, sizeof(int), 0) { Count = count }))
                    .Append(new Store(belongs(), new(count, 0, 0) { Count = count }));
            }

            // The living overwrite the last levels, so they come second.
            Instruction Reaches(Instruction bound) => code.Call("GreaterThanOrEqual", reached, bound);
            return
            [
                .. List(0, () => code.Call("op_BitwiseAnd", Reaches(ceiling), code.Call("LessThan", last, ceiling))),
                .. List(1, () => Reaches(floor)),
            ];
        });

    private static Instruction Floats(int column, int bytes) =>
        new(typeof(float), []) { Source = new(column, bytes, 0) };
}

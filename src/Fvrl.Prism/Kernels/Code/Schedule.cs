namespace Fvrl.Prism.Kernels.Code;

/// <summary>The order of a kernel's instructions, their split into methods, and what passes between those.</summary>
internal sealed class Schedule
{
    // The JIT gives up on keeping values in registers when a method has many more.
    private const int InstructionsInOneMethod = 600;

    private readonly Dictionary<Instruction, Placement> placements = [];
    private readonly bool isWhole;

    public Schedule(List<Store> stores)
    {
        // The rows that are kept are counted in a register, which no other method could read.
        isWhole = stores.Exists(store => store.Target.Layout == Layout.Kept);
        foreach (Store store in stores)
        {
            Visit(store.Value);
            Use(store.Value);
            Append(new Step(store.Value, store.Target));
        }
    }

    /// <summary>The steps of each method.</summary>
    public List<List<Step>> Methods { get; } = [[]];

    /// <summary>How many values one method leaves for another.</summary>
    public int Slots { get; private set; }

    /// <summary>Where an operation stands. Constants and loads stand wherever they are used.</summary>
    public Placement this[Instruction operation] => placements[operation];

    // Operands come first, and the one with the longest chain before the others, whose values would only wait for it.
    private void Visit(Instruction root)
    {
        var path = new Stack<Instruction>();
        for (path.Push(root); path.TryPeek(out Instruction? top);)
        {
            Instruction? next = null;
            foreach (Instruction operand in top.Operands)
            {
                next = operand.Height > (next?.Height ?? 0) && !placements.ContainsKey(operand) ? operand : next;
            }

            if (next is not null)
            {
                path.Push(next);
            }
            else if (path.Pop().Height > 0 && placements.TryAdd(top, new Placement(Methods.Count - 1)))
            {
                Array.ForEach(top.Operands, Use);
                Append(new Step(top, null));
            }
        }
    }

    private void Use(Instruction value)
    {
        if (placements.TryGetValue(value, out Placement? placement))
        {
            placement.Uses++;
            placement.Slot ??= placement.Method < Methods.Count - 1 ? Slots++ : null;
        }
    }

    private void Append(Step step)
    {
        Methods[^1].Add(step);
        if (Methods[^1].Count == InstructionsInOneMethod && !isWhole)
        {
            Methods.Add([]);
        }
    }

    /// <summary>An operation, or with a <paramref name="Target"/> the store of a value.</summary>
    internal sealed record Step(Instruction Value, Port? Target);

    internal sealed class Placement(int method)
    {
        public int Method => method;

        public int Uses { get; set; }

        /// <summary>Where it is left for later methods, if any needs it.</summary>
        public int? Slot { get; set; }
    }
}

using System.Reflection.Emit;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>A part of a kernel, run on the rows from one up to another.</summary>
/// <param name="columns">The address of each column.</param>
/// <param name="slots">Where the parts leave values for each other, for those rows.</param>
/// <param name="row">The first row.</param>
/// <param name="end">The row after the last.</param>
internal unsafe delegate void KernelMethod(void** columns, byte* slots, nint row, nint end);

/// <summary>Writes one method of a <see cref="Kernel"/>: a loop over vectors.</summary>
internal sealed class Emitter(InstructionSet set, Schedule schedule, int part)
{
    // A value that is used once is written where it is used, so that the JIT can fold it into that instruction. The
    // JIT recurses on such a tree, which is therefore kept shallow.
    private const int DeepestTree = 12;

    // The JIT loads constants into registers before the loop. In a longer method they would crowd out the values, and
    // so are read from a table where they are used.
    private const int MostStepsWithConstantsAtHand = 150;
    private const byte SlotsArgument = 2, RowArgument = 3, EndArgument = 4;

    private readonly Dictionary<Instruction, LocalBuilder> locals = [];
    private readonly Dictionary<Instruction, int> depths = [];
    private readonly List<long> constants = [];

    // The outputs of the layout Any, which are written after the loop.
    private readonly Dictionary<Port, LocalBuilder> flags = [];
    private LocalBuilder? table, kept;

    // The delegate is closed over the table of constants, and so is called without shuffling its arguments.
    private readonly DynamicMethod method = new(
        "kernel",
        null,
        [typeof(long[]), typeof(void**), typeof(byte*), typeof(nint), typeof(nint)],
        typeof(Emitter).Module,
        skipVisibility: true)
    {
        InitLocals = false,
    };

    private ILGenerator Code => method.GetILGenerator();

    public KernelMethod Emit()
    {
        Prepare(schedule.Methods[part]);
        Label loop = Code.DefineLabel();
        Code.MarkLabel(loop);
        foreach ((Instruction value, Port? target) in schedule.Methods[part])
        {
            if (target is null)
            {
                Place(value);
            }
            else
            {
                Store(value, target);
            }
        }

        Advance(SlotsArgument, set.Bytes);
        Advance(RowArgument, set.Bytes / sizeof(int));
        Code.Emit(OpCodes.Ldarg_S, RowArgument);
        Code.Emit(OpCodes.Ldarg_S, EndArgument);
        Code.Emit(OpCodes.Blt, loop);
        foreach ((Port port, LocalBuilder flag) in flags)
        {
            Address(port);
            Code.Emit(OpCodes.Ldloc, flag);
            Code.Emit(OpCodes.Stobj, flag.LocalType);
        }

        Code.Emit(OpCodes.Ret);
        return method.CreateDelegate<KernelMethod>((long[])[.. constants, 0]);
    }

    // Sets up what lasts through the loop.
    private void Prepare(List<Schedule.Step> steps)
    {
        if (steps.Count > MostStepsWithConstantsAtHand)
        {
            Code.Emit(OpCodes.Ldarg_0);
            Code.Emit(OpCodes.Ldc_I4_0);
            Code.Emit(OpCodes.Ldelema, typeof(long));
            Code.Emit(OpCodes.Stloc, table = Code.DeclareLocal(typeof(long).MakeByRefType()));
        }

        foreach (Schedule.Step step in steps)
        {
            if (step.Target is { Layout: Layout.Any } port)
            {
                Address(port);
                Code.Emit(OpCodes.Ldobj, set.VectorOf(typeof(int)));
                Code.Emit(OpCodes.Stloc, flags[port] = Code.DeclareLocal(set.VectorOf(typeof(int))));
            }
            else if (step.Target?.Layout == Layout.Kept)
            {
                Code.Emit(OpCodes.Ldc_I4_0);
                Code.Emit(OpCodes.Conv_I);
                Code.Emit(OpCodes.Stloc, kept = Code.DeclareLocal(typeof(nint)));
            }
        }
    }

    private void Store(Instruction value, Port target)
    {
        switch (target.Layout)
        {
            case Layout.Any:
                Load(value);
                Code.Emit(OpCodes.Ldloc, flags[target]);
                Code.Emit(OpCodes.Call, set.Find("op_BitwiseOr", typeof(int)));
                Code.Emit(OpCodes.Stloc, flags[target]);
                break;
            case Layout.Bits:
                WriteBits(value, target);
                Code.Emit(OpCodes.Pop);
                break;
            case Layout.Kept:
                WriteBits(value, target);
                Code.Emit(OpCodes.Ldloc, kept!);
                Code.Emit(OpCodes.Add);
                Code.Emit(OpCodes.Stloc, kept!);
                break;
            default:
                Address(target);
                Write(value);
                break;
        }
    }

    private void WriteBits(Instruction condition, Port target)
    {
        Load(condition);
        Address(target);
        Code.Emit(OpCodes.Ldarg_S, RowArgument);
        Code.Emit(OpCodes.Call, set.Find(nameof(Intrinsics.WriteBits), condition.Lane));
    }

    private void Place(Instruction operation)
    {
        Schedule.Placement placement = schedule[operation];
        int depth = 1;
        foreach (Instruction operand in operation.Operands)
        {
            depth = Math.Max(depth, 1 + depths.GetValueOrDefault(operand));
        }

        if (placement is { Uses: 1, Slot: null } && depth < DeepestTree)
        {
            depths[operation] = depth;
            return;
        }

        Compute(operation);
        Code.Emit(OpCodes.Stloc, locals[operation] = Code.DeclareLocal(set.VectorOf(operation.Lane)));
        if (placement.Slot is { } slot)
        {
            Address(slot);
            Write(operation);
        }
    }

    private void Write(Instruction value)
    {
        Load(value);
        Code.Emit(OpCodes.Stobj, set.VectorOf(value.Lane));
    }

    private void Compute(Instruction operation)
    {
        Array.ForEach(operation.Operands, Load);
        Code.Emit(OpCodes.Call, operation.Method!);
    }

    private void Load(Instruction value)
    {
        if (locals.TryGetValue(value, out LocalBuilder? local))
        {
            Code.Emit(OpCodes.Ldloc, local);
        }
        else if (depths.ContainsKey(value))
        {
            Compute(value);
        }
        else if (value.Source is { } source)
        {
            Address(source);
            Code.Emit(OpCodes.Ldobj, set.VectorOf(value.Lane));
            Code.Emit(OpCodes.Stloc, locals[value] = Code.DeclareLocal(set.VectorOf(value.Lane)));
            Load(value);
        }
        else if (value.Height > 0)
        {
            Address(schedule[value].Slot!.Value);
            Code.Emit(OpCodes.Ldobj, set.VectorOf(value.Lane));
        }
        else
        {
            LoadConstant(value);
        }
    }

    // Without a method it stays a scalar, as the count of a shift does.
    private void LoadConstant(Instruction constant)
    {
        if (table is not null && constant is { Method: not null, Constant: not 0 })
        {
            Code.Emit(OpCodes.Ldloc, table);
            Add(constants.Count * sizeof(long));
            Code.Emit(OpCodes.Ldobj, constant.Lane);
            constants.Add(constant.Lane == typeof(double) ? BitConverter.DoubleToInt64Bits(constant.Constant)
                : constant.Lane == typeof(int) ? (int)constant.Constant
                : (long)constant.Constant);
        }
        else if (constant.Lane == typeof(int))
        {
            Code.Emit(OpCodes.Ldc_I4, (int)constant.Constant);
        }
        else if (constant.Lane == typeof(long))
        {
            Code.Emit(OpCodes.Ldc_I8, (long)constant.Constant);
        }
        else
        {
            Code.Emit(OpCodes.Ldc_R8, constant.Constant);
        }

        if (constant.Method is { } broadcast)
        {
            Code.Emit(OpCodes.Call, broadcast);
        }
    }

    private void Address(Port port)
    {
        Code.Emit(OpCodes.Ldarg_1);
        Add(port.Column * IntPtr.Size);
        Code.Emit(OpCodes.Ldind_I);
        if (port.Layout == Layout.Packed)
        {
            Code.Emit(OpCodes.Ldloc, kept!);
        }
        else
        {
            Code.Emit(OpCodes.Ldarg_S, RowArgument);
        }

        Code.Emit(OpCodes.Ldc_I4, port.Bytes);
        Code.Emit(OpCodes.Mul);
        Code.Emit(OpCodes.Add);
        Add(port.Half * set.Bytes);
    }

    private void Address(int slot)
    {
        Code.Emit(OpCodes.Ldarg_S, SlotsArgument);
        Add(slot * Kernel.SlotBytes);
    }

    private void Advance(byte argument, int by)
    {
        Code.Emit(OpCodes.Ldarg_S, argument);
        Add(by);
        Code.Emit(OpCodes.Starg_S, argument);
    }

    private void Add(int constant)
    {
        Code.Emit(OpCodes.Ldc_I4, constant);
        Code.Emit(OpCodes.Add);
    }
}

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

    // By their columns, the outputs that all rows share. They are written after the loop.
    private readonly Dictionary<int, LocalBuilder> totals = [];
    private LocalBuilder? table;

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
        if (schedule.Methods[part].Count > MostStepsWithConstantsAtHand)
        {
            Code.Emit(OpCodes.Ldarg_0);
            Code.Emit(OpCodes.Ldc_I4_0);
            Code.Emit(OpCodes.Ldelema, typeof(long));
            Code.Emit(OpCodes.Stloc, table = Code.DeclareLocal(typeof(long).MakeByRefType()));
        }

        Port[] shared =
            [.. schedule.Methods[part].Select(step => step.Target).OfType<Port>().Where(port => port.Bytes == 0)];
        Array.ForEach(shared, Open);
        Label loop = Code.DefineLabel();
        Code.MarkLabel(loop);
        foreach ((Instruction value, Port? target) in schedule.Methods[part])
        {
            if (target is null)
            {
                Place(value);
            }
            else if (target.Bytes == 0)
            {
                AddUp(value, target);
            }
            else
            {
                Address(target);
                Write(value);
            }
        }

        Advance(SlotsArgument, set.Bytes);
        Advance(RowArgument, set.Bytes / sizeof(int));
        Code.Emit(OpCodes.Ldarg_S, RowArgument);
        Code.Emit(OpCodes.Ldarg_S, EndArgument);
        Code.Emit(OpCodes.Blt, loop);
        Array.ForEach(shared, Close);
        Code.Emit(OpCodes.Ret);
        return method.CreateDelegate<KernelMethod>((long[])[.. constants, 0]);
    }

    // A count starts at 0, and a set of lanes goes on from the last call.
    private void Open(Port total)
    {
        if (total.Count is null)
        {
            Address(total);
            Code.Emit(OpCodes.Ldobj, set.VectorOf(typeof(int)));
        }
        else
        {
            Code.Emit(OpCodes.Ldc_I4_0);
            Code.Emit(OpCodes.Conv_I);
        }

        Type type = total.Count is null ? set.VectorOf(typeof(int)) : typeof(nint);
        Code.Emit(OpCodes.Stloc, totals[total.Column] = Code.DeclareLocal(type));
    }

    private void AddUp(Instruction condition, Port total)
    {
        Code.Emit(OpCodes.Ldloc, totals[total.Column]);
        Load(condition);
        if (total.Count is not null)
        {
            Code.Emit(OpCodes.Ldarg_S, EndArgument);
            Code.Emit(OpCodes.Ldarg_S, RowArgument);
            Code.Emit(OpCodes.Sub);
            Code.Emit(OpCodes.Call, set.Find(nameof(Intrinsics.CountFirst), condition.Lane));
            Code.Emit(OpCodes.Add);
        }
        else
        {
            Code.Emit(OpCodes.Call, set.Find("op_BitwiseOr", condition.Lane));
        }

        Code.Emit(OpCodes.Stloc, totals[total.Column]);
    }

    private void Close(Port total)
    {
        Address(total);
        Code.Emit(OpCodes.Ldloc, totals[total.Column]);
        Code.Emit(OpCodes.Stobj, totals[total.Column].LocalType);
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
        if (port.Count is { } count)
        {
            Code.Emit(OpCodes.Ldloc, totals[count]);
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

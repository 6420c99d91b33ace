using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Fvrl.Models;

/// <summary>
/// Compiles a loop that calls one method on many states. The call is direct, so the JIT inlines a short method from the
/// start, and also where the runtime keeps no profile. Through an interface, it would cost more than most levels.
/// </summary>
internal static unsafe class DirectLoop<TState>
{
    private static readonly ConditionalWeakTable<MethodInfo, DynamicMethod> Made = [];

    /// <summary>Writes a value for each of at least one state.</summary>
    public delegate void Loop(ref TState first, nint count, double* values);

    /// <summary>The loop of an object's method.</summary>
    public static Loop Of(Func<TState, double> function) =>
        RuntimeFeature.IsDynamicCodeCompiled && function is { Target: { } target, Method.IsStatic: false }
            ? Made.GetValue(function.Method, Compile).CreateDelegate<Loop>(target)
            : (ref TState first, nint count, double* values) =>
            {
                for (nint i = 0; i < count; i++)
                {
                    values[i] = function(Unsafe.Add(ref first, i));
                }
            };

    private static DynamicMethod Compile(MethodInfo method)
    {
        const byte State = 1, Count = 2, Value = 3;
        Type owner = method.DeclaringType!;
        Type[] parameters =
            [owner.IsValueType ? typeof(object) : owner, typeof(TState).MakeByRefType(), typeof(nint), typeof(double*)];
        var loop = new DynamicMethod("levels", null, parameters, typeof(DirectLoop<>).Module, skipVisibility: true);
        ILGenerator code = loop.GetILGenerator();
        void Add(byte argument, int amount)
        {
            code.Emit(OpCodes.Ldarg_S, argument);
            code.Emit(OpCodes.Ldc_I4, amount);
            code.Emit(OpCodes.Add);
            code.Emit(OpCodes.Starg_S, argument);
        }

        Label top = code.DefineLabel();
        code.MarkLabel(top);
        code.Emit(OpCodes.Ldarg_S, Value);
        code.Emit(OpCodes.Ldarg_0);
        if (owner.IsValueType)
        {
            code.Emit(OpCodes.Unbox, owner);
        }

        code.Emit(OpCodes.Ldarg_S, State);
        code.Emit(OpCodes.Ldobj, typeof(TState));
        code.Emit(OpCodes.Call, method);
        code.Emit(OpCodes.Stind_R8);
        Add(State, Unsafe.SizeOf<TState>());
        Add(Value, sizeof(double));
        Add(Count, -1);
        code.Emit(OpCodes.Ldarg_S, Count);
        code.Emit(OpCodes.Brtrue, top);
        code.Emit(OpCodes.Ret);
        return loop;
    }
}

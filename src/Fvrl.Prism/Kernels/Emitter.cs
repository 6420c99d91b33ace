using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using Fvrl.Prism.Terms;
using Lanes = System.Numerics.Vector<double>;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Writes one method of a <see cref="Kernel"/>: a loop over vectors. A true lane has all of its bits set.
/// </summary>
/// <param name="columns">Where earlier methods have left their values.</param>
internal sealed class Emitter(Dictionary<Term, int> columns)
{
    private static readonly MethodInfo Create = Generic(nameof(Vector.Create), Type.MakeGenericMethodParameter(0));

    private static readonly Dictionary<Op, MethodInfo> Instructions = new()
    {
        [Op.Not] = Of(Vector.OnesComplement<double>),
        [Op.And] = Of(Vector.BitwiseAnd<double>),
        [Op.Or] = Of(Vector.BitwiseOr<double>),
        [Op.Less] = Of(Vector.LessThan<double>),
        [Op.AtMost] = Of(Vector.LessThanOrEqual<double>),
        [Op.Equal] = Of(Vector.Equals<double>),
        [Op.Select] = new Func<Lanes, Lanes, Lanes, Lanes>(Vector.ConditionalSelect<double>).Method,
        [Op.Add] = typeof(Lanes).GetMethod("op_Addition")!,
        [Op.Subtract] = typeof(Lanes).GetMethod("op_Subtraction")!,
        [Op.Multiply] = typeof(Lanes).GetMethod("op_Multiply", [typeof(Lanes), typeof(Lanes)])!,
        [Op.Divide] = typeof(Lanes).GetMethod("op_Division", [typeof(Lanes), typeof(Lanes)])!,
        [Op.Min] = Of(Vector.Min<double>),
        [Op.Max] = Of(Vector.Max<double>),
        [Op.Floor] = Of((Func<Lanes, Lanes>)Vector.Floor),
        [Op.Power] = Of(Power),
        [Op.Log] = Of(Log),
    };

    // These differ between processors only on NaN, so they serve wherever ranges rule that out.
    private static readonly MethodInfo QuickMin = Of(Vector.MinNative<double>), QuickMax = Of(Vector.MaxNative<double>);

    private readonly Dictionary<Term, LocalBuilder> locals = [];

    // The unused first parameter makes the delegate a closed one, which is called without shuffling its arguments.
    private readonly DynamicMethod method = new(
        "kernel", null, [typeof(object), typeof(double*), typeof(double*)], typeof(Emitter).Module,
        skipVisibility: true)
    {
        InitLocals = false,
    };

    private ILGenerator Code => method.GetILGenerator();

    public KernelMethod Emit(Term[] terms, List<(Term Term, int Column)> stores)
    {
        ILookup<Term, int> destinations = stores.ToLookup(store => store.Term, store => store.Column);
        Label loop = Code.DefineLabel();
        Code.MarkLabel(loop);
        foreach (Term term in terms.Concat(
            destinations.Select(group => group.Key).Where(term => term.Operands.Length == 0)))
        {
            if (term.Operands.Length > 0)
            {
                Compute(term);
                Code.Emit(OpCodes.Stloc, locals[term] = Code.DeclareLocal(typeof(Lanes)));
            }

            foreach (int column in destinations[term])
            {
                Address(column);
                Load(term);
                Code.Emit(OpCodes.Stobj, typeof(Lanes));
            }
        }

        Code.Emit(OpCodes.Ldarg_1);
        Code.Emit(OpCodes.Ldc_I4, Lanes.Count * sizeof(double));
        Code.Emit(OpCodes.Add);
        Code.Emit(OpCodes.Starg_S, (byte)1);
        Code.Emit(OpCodes.Ldarg_1);
        Code.Emit(OpCodes.Ldarg_2);
        Code.Emit(OpCodes.Blt_Un, loop);
        Code.Emit(OpCodes.Ret);
        return method.CreateDelegate<KernelMethod>(null);
    }

    private static MethodInfo Of(Func<Lanes, Lanes> function) => function.Method;

    private static MethodInfo Of(Func<Lanes, Lanes, Lanes> function) => function.Method;

    private static MethodInfo Generic(string name, Type parameter) =>
        typeof(Vector).GetMethod(name, 1, [parameter])!.MakeGenericMethod(typeof(double));

    private static Lanes Power(Lanes bases, Lanes exponents) => EachLane(Op.Power, bases, exponents);

    private static Lanes Log(Lanes values) => EachLane(Op.Log, values, values);

    private static Lanes EachLane(Op op, Lanes a, Lanes b)
    {
        Span<double> results = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < results.Length; lane++)
        {
            results[lane] = Interpreter.Apply(op, a[lane], b[lane], 0);
        }

        return new Lanes(results);
    }

    private void Compute(Term term)
    {
        switch (term)
        {
            case { Variable: { } variable }:
                ReadField(term.A, variable);
                break;
            case { Op: Op.Select } when term.C.Is(0):
                Call(Instructions[Op.And], term.A, term.B);
                break;
            case { Op: Op.Min or Op.Max, Range.IsKnown: true }:
                Call(term.Op == Op.Min ? QuickMin : QuickMax, term.Operands);
                break;
            default:
                Call(Instructions[term.Op], term.Operands);
                break;
        }
    }

    // Under the exponent of 2^(52 - shift), the field's lowest bit is worth 1.
    private void ReadField(Term word, Variable variable)
    {
        void Apply(Op op, double constant)
        {
            Constant(constant);
            Call(Instructions[op]);
        }

        Load(word);
        if (variable.IsBoolean)
        {
            Apply(Op.And, Variable.WordBias + variable.Mask);
            Apply(Op.Equal, Variable.WordBias + variable.Mask);
            return;
        }

        double bias = Math.ScaleB(Variable.WordBias, -variable.Shift);
        Apply(Op.And, BitConverter.Int64BitsToDouble(variable.Mask));
        Apply(Op.Or, bias);
        Apply(Op.Subtract, bias - variable.Low);
    }

    private void Call(MethodInfo instruction, params Term[] operands)
    {
        Array.ForEach(operands, Load);
        Code.Emit(OpCodes.Call, instruction);
    }

    private void Load(Term term)
    {
        if (locals.TryGetValue(term, out LocalBuilder? local))
        {
            Code.Emit(OpCodes.Ldloc, local);
        }
        else if (term.IsConstant)
        {
            Constant(term is { IsBoolean: true, Value: 1 } ? BitConverter.Int64BitsToDouble(-1) : term.Value);
        }
        else
        {
            Address(term.Op == Op.Input ? (int)term.Value : columns[term]);
            Code.Emit(OpCodes.Ldobj, typeof(Lanes));
        }
    }

    private void Constant(double value)
    {
        Code.Emit(OpCodes.Ldc_R8, value);
        Code.Emit(OpCodes.Call, Create);
    }

    private void Address(int column)
    {
        Code.Emit(OpCodes.Ldarg_1);
        Code.Emit(OpCodes.Ldc_I4, column * Kernel.Stride * sizeof(double));
        Code.Emit(OpCodes.Add);
    }
}

using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>
/// Makes instructions for one vector width. They are the runtime's portable operations, which have the same names at
/// every width, and which the JIT turns into single machine instructions where it can.
/// </summary>
internal sealed class InstructionSet(int bits)
{
    private static readonly ConcurrentDictionary<Signature, MethodInfo> Found = [];

    private readonly (Type Functions, Type Vector) types = bits switch
    {
        512 => (typeof(Vector512), typeof(Vector512<>)),
        256 => (typeof(Vector256), typeof(Vector256<>)),
        _ => (typeof(Vector128), typeof(Vector128<>)),
    };

    public int Bytes => bits / 8;

    /// <summary>Whether a comparison goes to a mask register, and takes five cycles more to reach a vector.</summary>
    public bool HasMasks => bits == 512;

    public bool HasIntrinsics => Intrinsics.Exist(bits);

    public Type VectorOf(Type lane) => types.Vector.MakeGenericType(lane);

    public Instruction Constant<TLane>(double value) =>
        new(typeof(TLane), []) { Method = Find(nameof(Vector128.Create), typeof(TLane)), Constant = value };

    /// <summary>An operation whose result has lanes like those of its first operand.</summary>
    public Instruction Call(string name, params Instruction[] operands) =>
        new(operands[0].Lane, operands) { Method = Find(name, operands[0].Lane) };

    /// <summary>An operation whose result has other lanes.</summary>
    public Instruction Call<TLane>(string name, params Instruction[] operands) =>
        new(typeof(TLane), operands) { Method = Find(name, operands[0].Lane) };

    public Instruction ShiftRight(Instruction value, int places) => Shift("op_UnsignedRightShift", value, places);

    public Instruction ShiftLeft(Instruction value, int places) => Shift("op_LeftShift", value, places);

    /// <summary>Spreads the sign of each 32-bit lane over all of it.</summary>
    public Instruction IsNegative(Instruction value) => Shift("op_RightShift", value, 31);

    private static TVector Power<TVector>(TVector bases, TVector exponents)
        where TVector : struct => EachLane(Op.Power, bases, exponents);

    private static TVector Log<TVector>(TVector values)
        where TVector : struct => EachLane(Op.Log, values, values);

    // No processor has these as instructions. Neighbours are often copies of one particle, and then share the result.
    private static TVector EachLane<TVector>(Op op, TVector first, TVector second)
        where TVector : struct
    {
        TVector results = default;
        Span<double> to = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref results));
        Span<double> a = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref first));
        Span<double> b = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref second));
        for (int lane = 0; lane < to.Length; lane++)
        {
            bool isRepeat = lane > 0 && a[lane] != 0 && a[lane] == a[lane - 1] && b[lane] == b[lane - 1];
            to[lane] = isRepeat ? to[lane - 1] : Interpreter.Apply(op, a[lane], b[lane], 0);
        }

        return results;
    }

    private Instruction Shift(string name, Instruction value, int places) =>
        Call(name, value, new Instruction(typeof(int), []) { Constant = places });

    public MethodInfo Find(string name, Type lane) =>
        Found.GetOrAdd(new Signature(bits, name, lane), static (key, set) => set.Search(key.Name, key.Lane), this);

    private MethodInfo Search(string name, Type lane)
    {
        Type vector = VectorOf(lane);
        if (name is nameof(Power) or nameof(Log))
        {
            return typeof(InstructionSet).GetMethod(name, BindingFlags.Static | BindingFlags.NonPublic)!
                .MakeGenericMethod(vector);
        }

        Type first = name == nameof(Vector128.Create) ? lane : vector;
        bool Fits(MethodInfo method) => method.GetParameters() is var parameters
            && parameters[0].ParameterType == first
            && (first == vector || parameters.Length == 1)
            && (name != "op_Multiply" && name != "op_Division" || parameters[1].ParameterType == vector);
        return (name.StartsWith("op_", StringComparison.Ordinal) ? vector : types.Functions).GetMember(name)
            .Concat(typeof(Intrinsics).GetMember(name))
            .Cast<MethodInfo>()
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(lane) : method)
            .First(Fits);
    }

    private sealed record Signature(int Bits, string Name, Type Lane);
}

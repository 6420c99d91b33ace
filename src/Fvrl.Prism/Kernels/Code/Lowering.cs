using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>
/// Turns terms into instructions. Most of a model is conditions and whole numbers, and those are computed in
/// <i>narrow</i> lanes of 32 bits. The rest is computed in <i>wide</i> lanes of doubles, two registers for each narrow
/// one. Each term is given both forms, one of them by conversion, and only those that are used are ever emitted.
/// </summary>
/// <remarks>
/// Narrow sums and products wrap around. That is how a word of the state is changed, and it is exact for any term whose
/// range lies within 32 bits, even if that of its operands does not.
/// </remarks>
/// <param name="code">The vector width.</param>
/// <param name="draws">
/// The inputs that are random draws: of 64 bits where one is used as a double, or else of 32. The others are words.
/// </param>
/// <param name="halves">2, or 1 if only the first rows matter.</param>
internal sealed partial class Lowering(InstructionSet code, Range draws, int halves)
{
    // Added to a whole double below 2^51 in size, this leaves it in the low bits, in two's complement.
    private const double Bias = 1.5 * (1L << 52);
    private const int SpareBitsOfDraw = 12;

    private readonly Dictionary<Term, Forms> forms = [];

    /// <summary>Whether the states are known to be <see cref="SmallStates"/>.</summary>
    public bool AreSmall { get; init; }

    /// <summary>The state's words, if they are computed and not read.</summary>
    public Instruction[]? Words { get; init; }

    /// <summary>The stores that write some outputs, to the columns from <paramref name="firstColumn"/>.</summary>
    public List<Store> Lower(IReadOnlyList<Output> outputs, int firstColumn)
    {
        LowerAll(outputs.Select(output => output.Term));
        return [.. outputs.SelectMany((output, index) =>
            output.IsFlag && output.Term.Is(0) ? [] : StoresOf(output, firstColumn + index))];
    }

    /// <summary>A condition, or a whole number modulo 2^32.</summary>
    public Instruction Narrow(Term term) => FormsOf(term).Narrow;

    /// <summary>A number, rounded to a float.</summary>
    public Instruction Single(Term term) => FormsOf(term) is { IsNarrow: true } && Fits(term)
        ? code.Call<float>("ConvertToSingle", forms[term].Narrow)
        : code.Call<float>("Narrow", forms[term].Wide[0], forms[term].Wide[^1]);

    private static bool Fits(Term term) => term.IsWhole && term.Range.IsWithin(int.MinValue, int.MaxValue);

    private static string NameOf(Op op) => op switch
    {
        Op.Not => "op_OnesComplement",
        Op.And or Op.BitAnd => "op_BitwiseAnd",
        Op.Or or Op.BitOr => "op_BitwiseOr",
        Op.BitXor => "op_ExclusiveOr",
        Op.Less => "LessThan",
        Op.AtMost => "LessThanOrEqual",
        Op.Equal => "Equals",
        Op.Select => "ConditionalSelect",
        Op.Add => "op_Addition",
        Op.Subtract => "op_Subtraction",
        Op.Multiply => "op_Multiply",
        Op.Divide => "op_Division",
        _ => op.ToString(),
    };

    private IEnumerable<Store> StoresOf(Output output, int column) => output.Format switch
    {
        Format.Double => forms[output.Term].Wide.Select((half, i) => new Store(half, new(column, sizeof(double), i))),
        Format.Any => [new(Narrow(output.Term), new(column, Bytes: 0, 0, Layout.Any))],
        Format.Integer => [new(Narrow(output.Term), new(column, sizeof(int), 0))],
        _ => [new(Single(output.Term), new(column, sizeof(float), 0))],
    };

    private Forms FormsOf(Term term)
    {
        LowerAll(forms.ContainsKey(term) ? [] : [term]);
        return forms[term];
    }

    private void LowerAll(IEnumerable<Term> roots)
    {
        foreach (Term term in Term.Walk(roots).Where(term => !forms.ContainsKey(term)))
        {
            forms[term] = AreSmall && SmallStates.Unclamped(term) is { } number ? forms[number] : Lower(term);
        }
    }

    private Forms Lower(Term term)
    {
        if (term.IsConstant)
        {
            bool isInteger = term.IsWhole && term.Range.Magnitude < Bias;
            double wide = term is { IsBoolean: true, Value: 1 } ? BitConverter.Int64BitsToDouble(-1) : term.Value;
            int narrow = isInteger ? (int)(long)(term.IsBoolean ? -term.Value : term.Value) : 0;
            return new Forms(code.Constant<int>(narrow), Halves(_ => code.Constant<double>(wide)), isInteger);
        }

        if (term.Op == Op.Input)
        {
            int column = (int)term.Value;
            Instruction word = Words?[column] ?? new(typeof(int), []) { Source = new Port(column, sizeof(int), 0) };
            bool isDraw = column >= draws.Start.Value && column < draws.End.Value;
            return new Forms(word, isDraw ? Halves(half => Uniform(column, half)) : [], !isDraw);
        }

        if (TryNarrow(term) is { } own)
        {
            return new Forms(
                own, IsWord(term) ? [] : Halves(half => Fits(term) ? Widen(term, own, half) : Wide(term, half)), true);
        }

        Instruction[] doubles = Halves(half => Wide(term, half));
        Instruction[] bits = Halves(half => code.Call<long>("AsInt64", term.IsBoolean
            ? doubles[half]
            : code.Call(NameOf(Op.Add), doubles[half], code.Constant<double>(Bias))));
        return new Forms(code.Call<int>("Narrow", bits[0], bits[^1]), doubles, false);
    }

    // A word of the state with a change added, or a choice of such words. It has no wide form.
    private bool IsWord(Term term) =>
        term.Op is Op.Add or Op.Select && Array.Exists(term.Operands, operand => forms[operand].Wide.Length == 0);

    private Instruction? TryNarrow(Term term)
    {
        bool IsAtHand(Term operand) => forms[operand].IsNarrow || (!operand.IsBoolean && Fits(operand));
        bool isPossible = term.Op switch
        {
            _ when IsWord(term) => true,
            Op.BitAnd or Op.BitOr or Op.BitXor => true,

            // It is cheaper to convert the condition than both values and the result.
            Op.Select when forms[term.B].IsNarrow && forms[term.C].IsNarrow
                && !(term.B.IsConstant && term.C.IsConstant) => true,
            Op.Not or Op.And or Op.Or or Op.Select or Op.Add or Op.Subtract or Op.Multiply =>
                Array.TrueForAll(term.Operands, IsAtHand),
            Op.Less or Op.AtMost or Op.Equal or Op.Min or Op.Max => Array.TrueForAll(term.Operands, Fits),
            _ => false,
        };
        return isPossible
            ? Doubled(term) ?? AddIfNotLow(term) ?? CompareBySign(term)
                ?? Apply(term, NameOf(term.Op), operand => forms[operand].Narrow)
            : term.Op == Op.ShiftRight ? code.ShiftRight(forms[term.A].Narrow, (int)term.B.Value)
            : term.Op == Op.MultiplyHigh ? MultiplyHigh(forms[term.A].Narrow, forms[term.B].Narrow)
            : term.Op == Op.LeadingBits ? LeadingBits(forms[term.A].Wide)
            : term.Op == Op.LeadingBitsOfRatio ? LeadingBits(term.A.Value, forms[term.B].Narrow, forms[term.C].Narrow)
            : term.Variable is { } variable ? ReadField(forms[term.A].Narrow, variable)
            : term.Op is Op.Less or Op.AtMost or Op.Equal ? CompareShifted(term)
            : null;
    }

    // A power of two multiplies by a shift, which also drops the top bit, by which an unbounded variable is stored.
    private Instruction? Doubled(Term product)
    {
        if (product is not { Op: Op.Multiply, A: { IsConstant: true, Value: > 1 and < int.MaxValue and var factor } }
            || !double.IsPow2(factor))
        {
            return null;
        }

        Term other = (AreSmall ? SmallStates.Unclamped(product.B) : null) ?? product.B;
        bool isWord = other.Variable is { Bits: 32, Low: int.MinValue };
        return code.ShiftLeft(forms[isWord ? other.A : other].Narrow, Math.ILogB(factor));
    }

    // The even lanes and the odd ones are each multiplied in 64 bits.
    private Instruction MultiplyHigh(Instruction a, Instruction b)
    {
        (a, b) = (code.Call<long>("AsInt64", a), code.Call<long>("AsInt64", b));
        Instruction lower = code.Constant<long>(uint.MaxValue);
        string multiply = code.HasIntrinsics ? nameof(Intrinsics.MultiplyLower) : NameOf(Op.Multiply);
        Instruction Product(Func<Instruction, Instruction> part) => code.Call(multiply, part(a), part(b));
        Instruction even =
            code.ShiftRight(Product(pairs => code.HasIntrinsics ? pairs : code.Call(NameOf(Op.And), pairs, lower)), 32);
        Instruction odd = Product(pairs => code.ShiftRight(pairs, 32));
        return code.Call<int>("AsInt32", code.Call(NameOf(Op.Or), even, code.Call("AndNot", odd, lower)));
    }

    private Instruction LeadingBits(Instruction[] wide)
    {
        const int Dropped = 30;
        Instruction half = code.Constant<long>(1L << (Dropped - 1));
        Instruction[] bits = Array.ConvertAll(
            wide, each => code.ShiftRight(code.Call(NameOf(Op.Add), code.Call<long>("AsInt64", each), half), Dropped));
        return code.Call<int>("Narrow", bits[0], bits[^1]);
    }

    // In floats, whose five roundings add 3e-7 at most. The factor's power of two goes straight to the exponent.
    private Instruction LeadingBits(double factor, Instruction over, Instruction under)
    {
        const int Fraction = 22, FloatBias = 127, DoubleBias = 1023;
        int power = Math.ILogB(factor);
        Instruction Float(Instruction whole) => code.Call<float>("ConvertToSingle", whole);
        Instruction Plus(Instruction word, int more) => code.Call(NameOf(Op.Add), word, code.Constant<int>(more));
        int digits = BitConverter.SingleToInt32Bits((float)Math.ScaleB(factor, -power));
        Instruction mantissa = code.Call<float>("AsSingle", code.Constant<int>(digits));
        Instruction ratio =
            code.Call(NameOf(Op.Divide), code.Call(NameOf(Op.Multiply), Float(over), mantissa), Float(under));
        Instruction bits = code.ShiftRight(Plus(code.Call<int>("AsInt32", ratio), 1), 1);
        Instruction atMostOne = code.Call(NameOf(Op.Min), bits, code.Constant<int>((FloatBias - power) << Fraction));
        return Plus(atMostOne, (DoubleBias - FloatBias + power) << Fraction);
    }

    private Instruction Wide(Term term, int half) => term switch
    {
        // These differ between processors only on NaN, so they serve wherever ranges rule that out.
        { Op: Op.Min or Op.Max, Range.IsKnown: true } =>
            Apply(term, term.Op == Op.Min ? "MinNative" : "MaxNative", operand => forms[operand].Wide[half]),
        { Op: Op.Power, A.IsWhole: true } when term.B.Is(2) =>
            code.Call(NameOf(Op.Multiply), forms[term.A].Wide[half], forms[term.A].Wide[half]),
        _ => Apply(term, NameOf(term.Op), operand => forms[operand].Wide[half]),
    };

    // A choice of no bits or of all is plain logic, which needs no constant, and which the JIT merges with more logic.
    private Instruction Apply(Term term, string name, Func<Term, Instruction> formOf)
    {
        Instruction[] parts = [.. term.Operands.Select(formOf)];
        bool IsAllBits(Term value) => value.Is(-1) && parts[0].Lane == typeof(int);
        return term.Op != Op.Select ? code.Call(name, parts)
            : term.C.Is(0) ? IsAllBits(term.B) ? parts[0] : code.Call(NameOf(Op.And), parts[0], parts[1])
            : term.B.Is(0) ? code.Call("AndNot", parts[2], parts[0])
            : IsAllBits(term.B) ? code.Call(NameOf(Op.Or), parts[0], parts[2])
            : IsAllBits(term.C) ? code.Call(NameOf(Op.Or), code.Call(NameOf(Op.Not), parts[0]), parts[1])
            : code.Call(name, parts);
    }

    private Instruction ReadField(Instruction word, Variable variable)
    {
        if (variable.IsBoolean)
        {
            return code.IsNegative(code.ShiftLeft(word, 31 - variable.Shift));
        }

        Instruction field = variable.Shift == 0 ? word : code.ShiftRight(word, variable.Shift);
        field = variable.Shift + variable.Bits == 32
            ? field
            : code.Call(NameOf(Op.And), field, code.Constant<int>(variable.Mask >> variable.Shift));
        return variable.Low == 0 ? field : code.Call(NameOf(Op.Add), field, code.Constant<int>(variable.Low));
    }

    private Instruction Widen(Term term, Instruction narrow, int half)
    {
        if (code.HasIntrinsics && !term.IsBoolean)
        {
            string name = half == 0 ? nameof(Intrinsics.LowerDoubles) : nameof(Intrinsics.UpperDoubles);
            return code.Call<double>(name, narrow);
        }

        Instruction bits = code.Call<long>(half == 0 ? "WidenLower" : "WidenUpper", narrow);
        if (term.IsBoolean)
        {
            return code.Call<double>("AsDouble", bits);
        }

        // Few processors have an instruction that converts 64 bits.
        Instruction bias = code.Constant<double>(Bias);
        Instruction biased = code.Call(NameOf(Op.Add), bits, code.Call<long>("AsInt64", bias));
        return code.Call(NameOf(Op.Subtract), code.Call<double>("AsDouble", biased), bias);
    }

    // Uniform on [0, 1), with 52 random bits.
    private Instruction Uniform(int column, int half)
    {
        var bits = new Instruction(typeof(long), []) { Source = new Port(column, sizeof(long), half) };
        Instruction one = code.Constant<double>(1);
        Instruction fraction = code.Call<double>("AsDouble", code.ShiftRight(bits, SpareBitsOfDraw));
        return code.Call(NameOf(Op.Subtract), code.Call(NameOf(Op.Or), fraction, one), one);
    }

    private Instruction[] Halves(Func<int, Instruction> half) => halves == 1 ? [half(0)] : [half(0), half(1)];

    /// <param name="Narrow">Meaningful for a condition, and modulo 2^32 for a whole number.</param>
    /// <param name="Wide">The lower half of the rows, and then the upper.</param>
    /// <param name="IsNarrow">Whether the narrow form is computed, rather than converted from the wide.</param>
    private sealed record Forms(Instruction Narrow, Instruction[] Wide, bool IsNarrow);
}

using System.Reflection;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>What fills one vector register: a constant, a load from a column, or an operation on others.</summary>
/// <param name="lane">The type of its lanes. A true lane has all of its bits set.</param>
/// <param name="operands">Empty for a constant or a load.</param>
internal sealed class Instruction(Type lane, Instruction[] operands)
{
    public Type Lane => lane;

    public Instruction[] Operands => operands;

    /// <summary>The operation; for a constant, the one that fills a vector with it.</summary>
    public MethodInfo? Method { get; init; }

    /// <summary>A constant's value. An integer is exact in it.</summary>
    public double Constant { get; init; }

    /// <summary>Where a load reads.</summary>
    public Port? Source { get; init; }

    /// <summary>The longest chain of operations that ends in this one.</summary>
    public int Height { get; } = HeightAbove(operands);

    private static int HeightAbove(Instruction[] operands)
    {
        int height = 0;
        foreach (Instruction operand in operands)
        {
            height = Math.Max(height, operand.Height + 1);
        }

        return height;
    }
}

/// <summary>A register's worth of one of a kernel's columns.</summary>
/// <param name="Column">The column's number: the inputs come first, and then the outputs.</param>
/// <param name="Bytes">The size of one row; 0 if all rows share one register.</param>
/// <param name="Half">Rows of eight bytes fill two registers; this says which.</param>
/// <param name="Layout">How an output is written.</param>
internal sealed record Port(int Column, int Bytes, int Half, Layout Layout = Layout.Rows);

/// <summary>How the rows lie in a column.</summary>
internal enum Layout
{
    Rows,

    /// <summary>One register, whose lanes are set where a condition has held in some row.</summary>
    Any,

    /// <summary>A condition, as one bit for each row.</summary>
    Bits,

    /// <summary>The same, for the condition under which rows are kept. It is stored after their values.</summary>
    Kept,

    /// <summary>Each register follows the rows that have been kept before it.</summary>
    Packed,
}

/// <summary>The writing of a register to an output.</summary>
internal sealed record Store(Instruction Value, Port Target);

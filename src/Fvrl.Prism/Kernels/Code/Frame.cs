using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels.Code;

/// <summary>
/// One thread's use of a <see cref="Kernel"/>: where its columns lie. Inputs are read where they are, and must be bound
/// before a run. Outputs go to columns of the frame's own, unless they are bound elsewhere.
/// </summary>
internal sealed unsafe class Frame
{
    /// <summary>The doubles between the frame's own columns, which keep them out of each other's cache sets.</summary>
    public const int Padding = 8;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly KernelMethod[] methods;
    private readonly PinnedBuffer<nint> columns;
    private readonly PinnedBuffer<double> outputs;
    private readonly PinnedBuffer<byte> slots;
    private readonly PinnedBuffer<uint> lone;
    private readonly int words, draws, inputs, stride;

    /// <param name="kernel">The code.</param>
    /// <param name="rows">The most rows in one run: whole blocks, or 1 for a kernel of one row.</param>
    public Frame(Kernel kernel, int rows)
    {
        (methods, words, draws, inputs) = (kernel.Compiled.Methods, kernel.Words, kernel.Draws, kernel.Inputs);
        stride = rows == 1 ? 2 : rows + Padding;
        (columns, outputs) = (new(inputs + kernel.Outputs), new(kernel.Outputs * stride));
        (slots, lone) = (new(kernel.Compiled.Slots * Kernel.SlotBytes), new(inputs - draws));
        for (int output = 0; output < kernel.Outputs; output++)
        {
            Unbind(output);
        }
    }

    /// <summary>
    /// Whether an output may be bound to an input that it is computed from. One method reads each column once.
    /// </summary>
    public bool CanOverwrite => methods.Length == 1;

    [MethodImpl(Inline)]
    public double* Doubles(int output) => (double*)columns.Pointer[inputs + output];

    [MethodImpl(Inline)]
    public int* Integers(int output) => (int*)columns.Pointer[inputs + output];

    /// <summary>Reads word w of row i from <c>first[w * distance + i]</c>.</summary>
    [MethodImpl(Inline)]
    public void BindWords(uint* first, nint distance)
    {
        Bind(0, words, first, distance);
        if (inputs > words + draws)
        {
            Bind(words + draws, inputs - draws - words, first + (words * distance), distance);
        }
    }

    /// <summary>Puts a state in the first row.</summary>
    public void BindState(ReadOnlySpan<uint> state)
    {
        state.CopyTo(lone.Span);
        BindWords(lone.Pointer, 1);
    }

    [MethodImpl(Inline)]
    public void BindDraw(int draw, void* bits) => columns.Pointer[words + draw] = (nint)bits;

    [MethodImpl(Inline)]
    public void BindOutput(int output, void* column) => columns.Pointer[inputs + output] = (nint)column;

    /// <summary>Sends so many outputs, from a first, to evenly spaced columns of words.</summary>
    [MethodImpl(Inline)]
    public void BindOutputs(int output, int count, uint* first, nint distance) =>
        Bind(inputs + output, count, first, distance);

    /// <summary>Sends an output to the frame's own column.</summary>
    [MethodImpl(Inline)]
    public void Unbind(int output) => BindOutput(output, outputs.Pointer + (output * stride));

    /// <summary>Reads an output of the format <see cref="Format.Any"/>, and clears it for the next run.</summary>
    [MethodImpl(Inline)]
    public bool TakeAny(int output)
    {
        var lanes = (Vector128<int>*)Integers(output);
        bool isSet = (lanes[0] | lanes[1] | lanes[2] | lanes[3]) != Vector128<int>.Zero;
        if (isSet)
        {
            lanes[0] = lanes[1] = lanes[2] = lanes[3] = default;
        }

        return isSet;
    }

    /// <summary>The state that a row is bound to.</summary>
    public uint[] StateOf(int row)
    {
        uint[] state = new uint[words];
        for (int word = 0; word < words; word++)
        {
            state[word] = ((uint*)columns.Pointer[word])[row];
        }

        return state;
    }

    /// <summary>Computes the first rows, and as many more as fill a vector.</summary>
    [MethodImpl(Inline)]
    public void Run(int rows)
    {
        if (methods is [var only] && rows > 0)
        {
            only((void**)columns.Pointer, slots.Pointer, 0, rows);
        }
        else
        {
            RunByBlocks(rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunByBlocks(int rows)
    {
        for (int row = 0; row < rows; row += Kernel.Block)
        {
            foreach (KernelMethod method in methods)
            {
                method((void**)columns.Pointer, slots.Pointer, row, Math.Min(rows, row + Kernel.Block));
            }
        }
    }

    [MethodImpl(Inline)]
    private void Bind(int column, int count, uint* first, nint distance)
    {
        for (nint* address = columns.Pointer + column, end = address + count; address < end; first += distance)
        {
            *address++ = (nint)first;
        }
    }
}

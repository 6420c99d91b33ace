using System.Runtime.CompilerServices;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;

namespace Fvrl.Prism.Surveying;

/// <summary>Up to one block of plain runs of the chain, stepped together.</summary>
internal sealed unsafe class PlainRuns(StepKernel kernel, RandomStream random, EventMeter meter)
{
    private readonly Stepper stepper = new(kernel);
    private readonly RandomLanes lanes = new(random);
    private readonly PinnedBuffer<uint> words = new(kernel.Chain.Words * Kernel.Block);

    public int Count { get; private set; }

    /// <summary>The transitions simulated so far.</summary>
    public long Events { get; private set; }

    /// <summary>Roughly the operations in one of them.</summary>
    public int Cost => kernel.Kernel.Operations + 50;

    public uint[] this[int row] => stepper.Frame.StateOf(row);

    public void Start(IEnumerable<uint[]> states)
    {
        Bind(stepper.Frame);
        Count = 0;
        foreach (uint[] state in states)
        {
            for (int word = 0; word < state.Length; word++)
            {
                words.Span[(word * Kernel.Block) + Count] = state[word];
            }

            Count++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(bool checksFaults)
    {
        stepper.Step(Count, lanes, checksFaults);
        Events += Count;
        meter.Count(Count);
        stepper.CopyNext(words.Pointer, Kernel.Block, Count);
    }

    /// <summary>Has a kernel read the runs' states.</summary>
    public void Bind(Frame frame) => frame.BindWords(words.Pointer, Kernel.Block);

    /// <summary>The length of the visit that the last step ended.</summary>
    public double Time(int row) => stepper.Frame.Doubles(StepKernel.Time)[row];

    /// <summary>What that visit earned.</summary>
    public double Earned(int row) => stepper.Frame.Doubles(StepKernel.Earned)[row];
}

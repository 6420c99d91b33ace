using System.Runtime.CompilerServices;
using Fvrl.Models;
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
    private readonly PinnedBuffer<uint> words = new(kernel.Words * Kernel.Block);
    private readonly Visits visits = new(needsTimes: true);

    public int Count { get; private set; }

    /// <summary>The transitions simulated so far.</summary>
    public long Events { get; private set; }

    /// <summary>Roughly the operations in one of them.</summary>
    public int Cost => kernel.Kernel.Operations + 50;

    public uint[] this[int row] =>
        [.. Enumerable.Range(0, kernel.Words).Select(word => words.Span[(word * Kernel.Block) + row])];

    public void Start(IEnumerable<uint[]> states)
    {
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
        stepper.Step(words.Pointer, Kernel.Block, Count, lanes, visits, checksFaults);
        Events += Count;
        meter.Count(Count);
    }

    /// <summary>Has a kernel read the runs' states.</summary>
    public void Bind(Frame frame) => frame.BindWords(words.Pointer, Kernel.Block);

    /// <summary>The length of the visit that the last step ended.</summary>
    public double Time(int row) => visits.Times.Pointer[row];

    /// <summary>What that visit earned.</summary>
    public double Earned(int row) => visits.Rewards.Pointer[row];
}

using System.Runtime.CompilerServices;
using Fvrl.Prism.Kernels;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Prism.Surveying;

/// <summary>Up to one block of plain runs of the chain, stepped together.</summary>
internal sealed unsafe class PlainRuns(StepKernel kernel, RandomStream random, EventMeter meter)
{
    private readonly Stepper stepper = new(kernel);
    private readonly RandomLanes lanes = new(random);

    public int Count { get; private set; }

    /// <summary>The transitions simulated so far.</summary>
    public long Events { get; private set; }

    /// <summary>Roughly the operations in one of them.</summary>
    public int Cost => kernel.Kernel.Operations + 50;

    public uint[] this[int row]
    {
        get
        {
            uint[] state = new uint[stepper.Words];
            for (int word = 0; word < state.Length; word++)
            {
                state[word] = Columns.ToWord(stepper.Input(word)[row]);
            }

            return state;
        }
    }

    public void Start(IEnumerable<uint[]> states)
    {
        Count = 0;
        foreach (uint[] state in states)
        {
            for (int word = 0; word < state.Length; word++)
            {
                stepper.Input(word)[Count] = Columns.ToDouble(state[word]);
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
        for (int word = 0; word < stepper.Words; word++)
        {
            Columns.Copy(stepper.Output(StepKernel.Next + word), stepper.Input(word), Kernel.Block);
        }
    }

    /// <summary>Copies the present states to the first columns of another kernel.</summary>
    public void CopyWords(double* columns)
    {
        for (int word = 0; word < stepper.Words; word++)
        {
            Columns.Copy(stepper.Input(word), columns + (word * Kernel.Stride), Kernel.Block);
        }
    }

    /// <summary>The length of the visit that the last step ended.</summary>
    public double Time(int row) => stepper.Output(StepKernel.Time)[row];

    /// <summary>What that visit earned.</summary>
    public double Earned(int row) => stepper.Output(StepKernel.Earned)[row];
}

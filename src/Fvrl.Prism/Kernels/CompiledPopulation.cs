using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>Particles of a compiled model. The columns are the level and then the state's words.</summary>
internal unsafe class CompiledPopulation(CompiledDynamics model, Level level, int extraColumns = 0)
    : ColumnPopulation(1 + model.Chain.Words + extraColumns, level)
{
    private readonly uint[] initial = model.Chain.Initial;

    public sealed override int Dimensions => model.Chain.Variables.Length;

    // A variable that cannot affect the reward need not have mixed.
    public sealed override int Observables => model.Relevant.Length;

    // Most populations only store states.
    protected Stepper Stepper => field ??= new Stepper(model.Step);

    public sealed override double Coordinate(int index, int dimension) => Read(index, model.Chain.Variables[dimension]);

    public sealed override void Observe(int index, Span<double> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = Read(index, model.Relevant[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        for (int row = 0; row < which.Length; row++)
        {
            Variable variable = model.Relevant[which[row]];
            Vector<int> mask = new((int)(variable.Mask >> variable.Shift)), low = new(variable.Low);
            int* words = (int*)At(1 + variable.Word, start);
            for (int i = 0, shift = variable.Shift; i < count; i += Vector<int>.Count)
            {
                Vector.ConvertToSingle(((Vector.Load(words + i) >>> shift) & mask) + low).CopyTo(rows[((row * stride) + i)..]);
            }
        }
    }

    /// <summary>Fills a kernel's first columns with the words of whole blocks of states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LoadWords(int start, double* columns, int count)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            Columns.LoadWords(At(1 + word, start), columns + (word * Kernel.Stride), count);
        }
    }

    protected override void Reset(int index)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            Column(1 + word)[index] = (int)initial[word];
        }
    }

    protected sealed override Visit MoveOne(int index, RandomStream random)
    {
        Stepper stepper = Stepper;
        for (int word = 0; word < stepper.Words; word++)
        {
            Kernel.Broadcast(stepper.Input(word), Columns.ToDouble((uint)Column(1 + word)[index]));
        }

        stepper.StepOne(random);
        KeepOne(index, random);
        return new Visit(*stepper.Output(StepKernel.Time), *stepper.Output(StepKernel.Earned));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        Stepper stepper = Stepper;
        bool earned = false;
        for (int done = 0; done < count; done += Kernel.Block)
        {
            int rows = Math.Min(Kernel.Block, count - done), padded = Simd.Blocks(rows) * Simd.Block;
            LoadWords(start + done, stepper.Input(0), padded);
            stepper.Step(rows, random);
            Keep(start + done, rows, random);
            earned |= Columns.Copy(stepper.Output(StepKernel.Earned), visits.Rewards.Pointer + done, padded);
            if (visits.NeedsTimes)
            {
                Columns.Copy(stepper.Output(StepKernel.Time), visits.Times.Pointer + done, padded);
            }
        }

        return earned;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected uint* At(int column, int index) => (uint*)Floats + ((nint)column * Stride) + index;

    /// <summary>Stores the states that the stepper has reached, in the slots from <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected virtual void Keep(int start, int rows, RandomLanes random)
    {
        Stepper stepper = Stepper;
        int padded = Simd.Blocks(rows) * Simd.Block;
        for (int word = 0; word < stepper.Words; word++)
        {
            Columns.StoreWords(stepper.Output(StepKernel.Next + word), At(1 + word, start), padded);
        }
    }

    /// <summary>Stores the state in the stepper's first row, and spoils no other slot.</summary>
    protected virtual void KeepOne(int index, RandomStream random)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            *At(1 + word, index) = Columns.ToWord(*Stepper.Output(StepKernel.Next + word));
        }
    }

    private int Read(int index, Variable variable) => variable.Read(*At(1 + variable.Word, index));
}

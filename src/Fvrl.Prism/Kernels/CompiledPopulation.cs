using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Random;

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
    protected Stepper Stepper
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => field ??= new Stepper(model.Step);
    }

    private Visits LoneVisit => field ??= new Visits(needsTimes: true);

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
                Vector<int> values = ((Vector.Load(words + i) >>> shift) & mask) + low;
                Vector.ConvertToSingle(values).CopyTo(rows[((row * stride) + i)..]);
            }
        }
    }

    /// <summary>Has a kernel read the states from one slot on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind(Frame frame, int start) => frame.BindWords(At(1, start), Stride);

    protected override void Reset(int index)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            Column(1 + word)[index] = (int)initial[word];
        }
    }

    protected sealed override Visit MoveOne(int index, RandomStream random)
    {
        Frame frame = Prepare(index, LoneVisit, 0);
        Stepper.StepOne(random);
        KeepOne(index, random);
        return new Visit(*frame.Doubles(StepKernel.Time), *frame.Doubles(StepKernel.Earned));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        for (int done = 0; done < count; done += Stepper.MostRows)
        {
            int rows = Math.Min(Stepper.MostRows, count - done);
            Prepare(start + done, visits, done);
            Stepper.Step(rows, random);
            Keep(start + done, rows, random);
        }

        return new ReadOnlySpan<long>(visits.Rewards.Pointer, count).ContainsAnyExcept(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected uint* At(int column, int index) => (uint*)Floats + ((nint)column * Stride) + index;

    /// <summary>Stores the states that the stepper has reached, in the slots from <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected virtual void Keep(int start, int rows, RandomLanes random) =>
        Stepper.CopyNext(At(1, start), Stride, rows);

    /// <summary>Stores the state in the stepper's first row, and spoils no other slot.</summary>
    protected virtual void KeepOne(int index, RandomStream random)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            *At(1 + word, index) = (uint)*Stepper.Frame.Integers(StepKernel.Next + word);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Frame Prepare(int start, Visits visits, int at)
    {
        Frame frame = Stepper.Frame;
        Bind(frame, start);
        frame.BindOutput(StepKernel.Time, visits.Times.Pointer + at);
        frame.BindOutput(StepKernel.Earned, visits.Rewards.Pointer + at);
        return frame;
    }

    private int Read(int index, Variable variable) => variable.Read(*At(1 + variable.Word, index));
}

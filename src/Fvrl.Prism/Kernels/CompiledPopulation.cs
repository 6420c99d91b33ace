using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Random;

namespace Fvrl.Prism.Kernels;

/// <summary>Particles of a compiled model. The columns are the level and then the kernel's words.</summary>
internal unsafe class CompiledPopulation(CompiledDynamics model, Level level)
    : ColumnPopulation(1 + model.Step.Words, level)
{
    private readonly uint[] initial = model.Chain.Initial;
    private readonly Level level = level;
    private CompiledSieve? sieve;

    // A sieve changes no number, and so many events take about as long as compiling one.
    private long eventsBeforeSieve = 4_000_000;

    public sealed override int Dimensions => model.Chain.Variables.Length;

    // A variable that cannot affect the reward need not have mixed.
    public sealed override int Observables => model.Relevant.Length;

    /// <summary>Where the words begin that levels and observers read.</summary>
    protected int FirstColumnRead { get; set; } = 1;

    // Most populations only store states.
    private Stepper Stepper
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => field ??= new Stepper(model.Step);
    }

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
            int* words = (int*)At(FirstColumnRead + variable.Word, start);
            for (int i = 0, shift = variable.Shift; i < count; i += Vector<int>.Count)
            {
                Vector<int> values = ((Vector.Load(words + i) >>> shift) & mask) + low;
                Vector.ConvertToSingle(values).CopyTo(rows[((row * stride) + i)..]);
            }
        }
    }

    /// <summary>Has a kernel read the states from one slot on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind(Frame frame, int start) => frame.BindWords(WordsRead(start), Stride);

    /// <summary>The first word that levels and observers read of a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint* WordsRead(int index) => At(FirstColumnRead, index);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override ISieve? SieveFor(int count, float floor, float ceiling, bool continues)
    {
        if (eventsBeforeSieve > 0 && (eventsBeforeSieve -= count) <= 0 && model.SieveOn(level) is { } kernels)
        {
            sieve = new CompiledSieve(this, model.Step, kernels);
        }

        return sieve?.TryBegin(count, floor, ceiling, continues) == true ? sieve : null;
    }

    // A term's own kernel is about as quick as a cache.
    protected sealed override LevelEvaluator Adapt(LevelEvaluator evaluator) =>
        model.Chain.Words == 1 && level is not TermLevel
            ? new LevelCache(evaluator, new CompiledPopulation(model, Level.None))
            : evaluator;

    protected override void Reset(int index)
    {
        for (int word = 0; word < initial.Length; word++)
        {
            Column(1 + word)[index] = (int)initial[word];
        }
    }

    protected sealed override Visit MoveOne(int index, RandomStream random) =>
        Stepper.StepOne(At(1, index), Stride, random);

    protected sealed override bool Move(int start, int count, RandomLanes random, Visits visits) =>
        Stepper.Step(At(1, start), Stride, count, random, visits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint* At(int column, int index) => (uint*)Floats + ((nint)column * Stride) + index;

    private int Read(int index, Variable variable) => variable.Read(*At(FirstColumnRead + variable.Word, index));
}

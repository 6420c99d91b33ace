using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Particles that take a rare move in stages. No rung can split a single step whose chance is 1e-9, so such a move is
/// proposed far more often than it happens, and must then pass a row of tests, each with chance 1/4, whose product
/// restores its true rate. The tests take no time, and a failed one leaves the state as it was, so every long-run
/// average is exactly the model's. But the level rises with each test that is passed, and the ladder can climb them.
/// </summary>
/// <remarks>After the state's words come the tests left, and the words after the move.</remarks>
internal sealed unsafe class StagedPopulation(CompiledDynamics model, Level level)
    : CompiledPopulation(model, level, extraColumns: 1 + model.Chain.Words)
{
    // A test compares 30 random bits with its chance.
    private const int Certain = 1 << 30;
    private readonly int words = model.Chain.Words;
    private readonly bool timesWholeVisits = model.Step.TimesWholeVisits;

    // A lone particle is settled here, where a whole vector may be spoiled.
    private int[] Lone => field ??= new int[((BytesPerState / sizeof(int)) + 1) * Simd.Block];

    public override bool HasStages => true;

    protected override double ChanceOfMove(int index) =>
        Column(1 + words)[index] is > 0 and var tests ? Math.ScaleB(1, -2 * tests) : 0;

    protected override void EndMove(int index, bool isMade)
    {
        Column(1 + words)[index] = 0;
        for (int word = 0; word < words && isMade; word++)
        {
            *At(1 + word, index) = *At(2 + words + word, index);
        }
    }

    protected override void Reset(int index)
    {
        base.Reset(index);
        Column(1 + words)[index] = 0;
    }

    private float[] Destinations => field ??= new float[ChunkSize + Simd.Block];

    // The level rises in equal steps, but starts no lower than the tests' own rarity puts it. Otherwise a move that
    // skips several failures would lag far behind the first of them, which a sound system makes at its very next step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void WriteLevels(Population whole, LevelEvaluator evaluator, double slope, int start, int count)
    {
        float risePerTest = (float)Math.Min(Math.Log(4) / slope, 1e30), first = 0;
        SwapWaiting(start, count);
        evaluator.Evaluate(whole, start, count, Destinations);
        SwapWaiting(start, count);
        Span<float> levels = Levels[start..], destinations = Destinations;
        for (int row = 0; row < count; row += Vector<float>.Count)
        {
            Vector<int> left = Vector.Load((int*)At(1 + words, start + row));
            Vector<float> tests = Vector.ConvertToSingle(left), now = new(levels[row..]), to = new(destinations[row..]);
            now += Vector.MaxNative(to - now, Vector<float>.Zero) / (tests + Vector<float>.One);
            now = Vector.MaxNative(now, to - (tests * risePerTest));
            now = Vector.ConditionalSelect(Vector.GreaterThan(left, Vector<int>.Zero), now, to);
            first = now[0];
            now.CopyTo(count == 1 ? destinations : levels[row..]);
        }

        levels[0] = count == 1 ? first : levels[0];
    }

    protected override void Keep(int start, int rows, RandomLanes random) =>
        Settle((int*)At(0, start), Stride, rows, random.Draw(rows));

    protected override void KeepOne(int index, RandomStream random)
    {
        int columns = BytesPerState / sizeof(int);
        fixed (int* lone = Lone)
        {
            for (int column = 0; column < columns; column++)
            {
                lone[column * Simd.Block] = (int)*At(column, index);
            }

            lone[columns * Simd.Block] = (int)(random.Generator.Next() >> 32);
            Settle(lone, Simd.Block, 1, (uint*)lone + (columns * Simd.Block));
            for (int column = 0; column < columns; column++)
            {
                *At(column, index) = (uint)lone[column * Simd.Block];
            }
        }
    }

    // Exchanges each waiting particle's state with the one that it is bound for. Twice undoes it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SwapWaiting(int start, int count)
    {
        for (int row = start; row < start + count; row += Vector<int>.Count)
        {
            Vector<int> isWaiting = Vector.GreaterThan(Vector.Load((int*)At(1 + words, row)), Vector<int>.Zero);
            for (int word = 0; word < words; word++)
            {
                int* own = (int*)At(1 + word, row), held = (int*)At(2 + words + word, row);
                Vector<int> difference = (Vector.Load(own) ^ Vector.Load(held)) & isWaiting;
                (Vector.Load(own) ^ difference).Store(own);
                (Vector.Load(held) ^ difference).Store(held);
            }
        }
    }

    // Writes a chance as first × 4^-tests, with the first test's chance from 1/4 to 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> First, Vector<long> Tests) Split(double* chances)
    {
        Vector<double> chance = Vector.MinNative(Vector.Load(chances), new Vector<double>(1 - 1e-15));
        Vector<long> bits = Vector.AsVectorInt64(chance), tests = (new Vector<long>(1022) - (bits >>> 52)) >>> 1;
        return (Vector.AsVectorDouble(bits + (tests << 53)), tests);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Clear(double* values, Vector<int> where)
    {
        long* low = (long*)values, high = low + Vector<long>.Count;
        Vector.AndNot(Vector.Load(low), Vector.WidenLower(where)).Store(low);
        Vector.AndNot(Vector.Load(high), Vector.WidenUpper(where)).Store(high);
    }

    // A particle with tests left takes one, and ignores the step that the kernel made. Any other takes its proposal's
    // first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(int* slots, nint stride, int rows, uint* draws)
    {
        Frame frame = Stepper.Frame;
        int half = Vector<double>.Count;
        for (nint row = 0; row < rows; row += Vector<int>.Count)
        {
            int* slot = slots + row, left = slot + ((1 + words) * stride);
            Vector<int> tests = Vector.Load(left), isWaiting = Vector.GreaterThan(tests, Vector<int>.Zero);
            (Vector<double> lowFirst, Vector<long> lowTests) = Split(frame.Doubles(StepKernel.Chance) + row);
            (Vector<double> highFirst, Vector<long> highTests) = Split(frame.Doubles(StepKernel.Chance) + row + half);
            Vector<int> first = Vector.ConvertToInt32Native(Vector.Narrow(lowFirst, highFirst) * Certain);
            Vector<int> bar = Vector.ConditionalSelect(isWaiting, new Vector<int>(Certain / 4), first);
            Vector<int> isPassed = Vector.LessThan(Vector.Load((int*)draws + row) >>> 2, bar);
            tests = Vector.ConditionalSelect(isWaiting, tests - Vector<int>.One, Vector.Narrow(lowTests, highTests));
            Vector<int> isMade = isPassed & Vector.Equals(tests, Vector<int>.Zero);
            (tests & isPassed).Store(left);
            Vector<int> isTimeless = timesWholeVisits ? ~isMade : isWaiting;
            Clear(frame.Doubles(StepKernel.Time) + row, isTimeless);
            Clear(frame.Doubles(StepKernel.Earned) + row, isTimeless);

            for (int word = 0; word < words; word++)
            {
                int* own = slot + ((1 + word) * stride), held = left + ((1 + word) * stride);
                Vector<int> next = Vector.Load(frame.Integers(StepKernel.Next + word) + row);
                next = Vector.ConditionalSelect(isWaiting, Vector.Load(held), next);
                next.Store(held);
                Vector.ConditionalSelect(isMade, next, Vector.Load(own)).Store(own);
            }
        }
    }
}

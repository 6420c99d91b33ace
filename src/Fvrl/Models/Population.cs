using System.Runtime.CompilerServices;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>
/// Many particles' states, held as arrays. An estimator may copy a state, advance it, and read its holding time,
/// reward, level and coordinates, and nothing else. A subclass moves the states, and this class then has their levels
/// computed, so neither knows of the other. A population is numbered slots; its user knows which are alive. Not
/// thread-safe.
/// </summary>
internal abstract class Population(Level level)
{
    /// <summary>The most particles in one call of <see cref="Step"/>.</summary>
    public const int ChunkSize = Simd.Chunk;

    private LevelEvaluator? evaluator;
    private bool hasLevel = level != Level.None;

    /// <summary>The dynamics' own population, with the same slots, under whatever a question has added.</summary>
    public virtual Population Core => this;

    /// <summary>Each slot's level, never NaN, with room for whole blocks. Valid until the population grows.</summary>
    public abstract Span<float> Levels { get; }

    /// <summary>Roughly the memory that one particle takes.</summary>
    public abstract int BytesPerState { get; }

    /// <summary>Whether events are so cheap that a replication needs many of them to repay its overhead.</summary>
    public virtual bool IsVectorised => false;

    /// <summary>
    /// Whether <see cref="Select"/> works on whole vectors, and so beats <see cref="Drop"/>.
    /// </summary>
    public virtual bool PacksQuickly => false;

    /// <summary>Whether rare moves are taken in stages, which take no time.</summary>
    public virtual bool HasStages => false;

    /// <summary>How many coordinates <see cref="Coordinate"/> gives.</summary>
    public virtual int Dimensions => 0;

    /// <summary>One of the numbers that describe a state: what box absorption sets bound.</summary>
    public virtual double Coordinate(int index, int dimension) =>
        throw new ArgumentOutOfRangeException(nameof(dimension));

    /// <summary>How many numbers describe a state: the pilot watches them mix, and learns a level from them.</summary>
    public virtual int Observables => Dimensions;

    /// <summary>
    /// Whether an observable that only ever grows may be a clock or a counter, on which nothing depends.
    /// </summary>
    public virtual bool MayHoldClocks => false;

    /// <summary>Writes the first numbers that the pilot watches for mixing, as many as the span holds.</summary>
    public virtual void Observe(int index, Span<double> numbers)
    {
        for (int dimension = 0; dimension < numbers.Length; dimension++)
        {
            numbers[dimension] = Coordinate(index, dimension);
        }
    }

    /// <summary>Writes some of those numbers, in rising order, for a chunk of states, each to a row.</summary>
    public virtual void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        Span<double> numbers = stackalloc double[which[^1] + 1];
        for (int i = 0; i < count; i++)
        {
            Observe(start + i, numbers);
            for (int row = 0; row < which.Length; row++)
            {
                rows[(row * stride) + i] = (float)Math.Clamp(numbers[which[row]], -1e30, 1e30);
            }
        }
    }

    /// <summary>
    /// If a particle is part of the way through a staged move, copies it to a slot of another population, where the
    /// move is made, and calls the move off here. Neither level is brought up to date.
    /// </summary>
    /// <returns>The chance that the move had left, or 0 if there was none.</returns>
    public double Withdraw(int index, Population? target = null, int at = 0)
    {
        double chance = Core.ChanceOfMove(index);
        if (chance > 0)
        {
            target?.Copy(this, index, at);
            target?.Core.EndMove(at, isMade: true);
            Core.EndMove(index, isMade: false);
        }

        return chance;
    }

    /// <summary>
    /// Fills the first slots from a population of the same dynamics, which may have had another level.
    /// </summary>
    public void Adopt(Population source, int start, int count)
    {
        Reserve(count);
        Gather(source, [.. Enumerable.Range(start, count)], 0);
        for (int index = 0; index < count && Core.HasStages; index++)
        {
            Withdraw(index);
        }

        for (int index = 0; index < count; index += ChunkSize)
        {
            Relevel(index, Math.Min(ChunkSize, count - index));
        }
    }

    /// <summary>Makes sure of <paramref name="count"/> slots, keeping what they hold.</summary>
    public abstract void Reserve(int count);

    /// <summary>Puts the model's initial state in a slot.</summary>
    public void Start(int index)
    {
        Reset(index);
        Relevel(index);
    }

    /// <summary>
    /// Moves one particle by one transition of the jump chain, and tells of the visit that this ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Visit StepOne(int index, RandomStream random)
    {
        Visit visit = MoveOne(index, random);
        Relevel(index);
        return visit;
    }

    /// <summary>The same, after copying the particle to its slot in another population of the same model.</summary>
    public virtual Visit CopyAndStep(int index, Population copies, RandomStream random)
    {
        copies.Copy(this, index, index);
        return StepOne(index, random);
    }

    /// <summary>
    /// Moves a chunk of particles by one transition each, and writes their visits from position 0 of
    /// <paramref name="visits"/>. <paramref name="start"/> is a multiple of 16, and slots after the chunk may be
    /// spoiled up to the next such multiple.
    /// </summary>
    /// <returns>False if nothing was earned, and then the rewards need not have been written.</returns>
    public bool Step(int start, int count, RandomLanes random, Visits visits)
    {
        bool earned = Move(start, count, random, visits);
        Relevel(start, count);
        return earned;
    }

    /// <summary>
    /// Tells a core whose calls are dear that the first slots of these populations are about to step, so that it may
    /// draw all their steps in one call. A slot that is written before it steps is drawn afresh.
    /// </summary>
    public virtual void DrawAhead(ReadOnlySpan<(Population States, int Count)> swarms, RandomStream random)
    {
    }

    /// <summary>Computes the levels of a chunk of slots, as <see cref="Step"/> does.</summary>
    public void Relevel(int start, int count)
    {
        if (hasLevel && FindEvaluator() is { } own)
        {
            Core.WriteLevels(this, own, level.Slope, start, count);
            AdjustLevels(start, count);
        }
    }

    /// <summary>A sieve for one step of some particles, if this population has one that suits them.</summary>
    /// <param name="count">They fill the first so many slots.</param>
    /// <param name="floor">None is below it, and one that falls below it dies.</param>
    /// <param name="ceiling">A rise to it is an entrance.</param>
    /// <param name="continues">Whether all are as the last sieve's step left them, or copies of those.</param>
    public virtual ISieve? SieveFor(int count, float floor, float ceiling, bool continues) => null;

    /// <summary>
    /// Copies the named slots of a population of the same model to the slots from <paramref name="at"/>.
    /// </summary>
    public abstract void Gather(Population source, ReadOnlySpan<int> indices, int at);

    /// <summary>The same for one slot.</summary>
    public virtual void Copy(Population source, int index, int at) => Gather(source, [index], at);

    /// <summary>The same for evenly spaced slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public virtual unsafe void Gather(Population source, SystematicSample slots, int at)
    {
        int* indices = stackalloc int[ChunkSize];
        for (int first = 0; first < slots.Count; first += ChunkSize)
        {
            int count = Math.Min(ChunkSize, slots.Count - first);
            for (int i = 0; i < count; i++)
            {
                indices[i] = slots[first + i];
            }

            Gather(source, new ReadOnlySpan<int>(indices, count), at + first);
        }
    }

    /// <summary>
    /// Copies, in order, the slots <c>start + 16 w + b</c> of <paramref name="source"/> for which bit b of mask w is
    /// set, to the slots from <paramref name="at"/>. Up to 16 slots after them may be spoiled. The masks cover at
    /// most a chunk. If it <see cref="PacksQuickly"/>, the source may be this population, with <paramref name="at"/> at
    /// most <paramref name="start"/>; nothing past the masks is then touched.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public virtual unsafe void Select(Population source, int start, ReadOnlySpan<ushort> masks, int at)
    {
        int* indices = stackalloc int[ChunkSize];
        Gather(source, new ReadOnlySpan<int>(indices, Masks.List(masks, start, new Span<int>(indices, ChunkSize))), at);
    }

    /// <summary>
    /// Drops some of the first so many particles, given in rising order, and fills each one's slot with the last that
    /// is left. That moves one particle for each, where packing the others in order would move them all.
    /// </summary>
    public abstract void Drop(ReadOnlySpan<int> slots, int count);

    /// <summary>Does that to one array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Drop<T>(Span<T> values, ReadOnlySpan<int> slots, int count)
    {
        for (int i = slots.Length - 1; i >= 0; i--)
        {
            values[slots[i]] = values[--count];
        }
    }

    /// <summary>Lets a population swap its level's evaluator for a quicker one with the same results.</summary>
    protected virtual LevelEvaluator Adapt(LevelEvaluator evaluator) => evaluator;

    /// <summary>Lets a question overrule some of the levels that were just computed.</summary>
    protected virtual void AdjustLevels(int start, int count)
    {
    }

    /// <summary>The chance that a particle's staged move will be made, or 0 if it is in none.</summary>
    protected virtual double ChanceOfMove(int index) => 0;

    /// <summary>Makes a particle's staged move at once, or calls it off.</summary>
    protected virtual void EndMove(int index, bool isMade)
    {
    }

    /// <summary>Puts the initial state in a slot, and leaves its level alone.</summary>
    protected abstract void Reset(int index);

    /// <summary><see cref="StepOne"/>, without the level.</summary>
    protected abstract Visit MoveOne(int index, RandomStream random);

    /// <summary><see cref="Step"/>, without the levels.</summary>
    protected virtual bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        Span<double> times = visits.Times.Span, rewards = visits.Rewards.Span;
        bool earned = false;
        for (int i = 0; i < count; i++)
        {
            (times[i], rewards[i]) = MoveOne(start + i, random.Stream);
            earned |= rewards[i] != 0;
        }

        return earned;
    }

    /// <summary>
    /// Evaluates the levels of <paramref name="whole"/>, whose core this is. Dynamics that take a move in stages put a
    /// particle part of the way to the level that it is bound for. A count of 1 spoils no other slot.
    /// </summary>
    protected virtual void WriteLevels(Population whole, LevelEvaluator evaluator, double slope, int start, int count)
    {
        if (count == 1)
        {
            Levels[start] = evaluator.Evaluate(whole, start);
        }
        else
        {
            evaluator.Evaluate(whole, start, count, Levels[start..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relevel(int index)
    {
        if (hasLevel)
        {
            Relevel(index, 1);
        }
    }

    // Most populations only store states, and never need one.
    private LevelEvaluator? FindEvaluator()
    {
        evaluator ??= level.CreateEvaluator() is { } made ? Adapt(made) : null;
        hasLevel = evaluator is not null;
        return evaluator;
    }
}

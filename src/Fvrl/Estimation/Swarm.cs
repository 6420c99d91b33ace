using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;

namespace Fvrl.Estimation;

/// <summary>Particles of one common weight that step together. The living ones fill the first slots.</summary>
internal sealed unsafe class Swarm(Model model)
{
    private const int Chunk = Population.ChunkSize;
    private readonly Population particles = model.CreatePopulation();
    private readonly RandomLanes lanes = new(new RandomStream(0));
    private readonly Visits timed = new(needsTimes: true), untimed = new(needsTimes: false);
    private readonly PinnedBuffer<float> before = new(Chunk);
    private readonly PinnedBuffer<ushort> alive = new(Chunk / Simd.Block), risen = new(Chunk / Simd.Block);
    private readonly bool hasDearCalls = model.Dynamics.CallCost > 0;
    private int[] dead = [];
    private EventMeter? meter;

    // Whether a sieve took the last step, and no particles have started since.
    private bool isSifting;

    public Model Model => model;

    public Population Particles => particles;

    public RandomStream Random => lanes.Stream;

    public int Count { get; private set; }

    public double Weight { get; private set; }

    /// <summary>Takes the stream and the meter for what follows.</summary>
    public void Use(RandomStream random, EventMeter events)
    {
        lanes.Restart(random);
        meter = events;
    }

    /// <summary>Starts so many particles in the model's initial state.</summary>
    public void Start(int count)
    {
        particles.Reserve(count);
        Begin(count, isStratified: false);
        for (int i = 0; i < count; i++)
        {
            particles.Start(i);
        }
    }

    /// <summary>Starts so many particles from the first states of another population.</summary>
    public void Start(Population states, int count)
    {
        particles.Adopt(states, 0, count);
        Begin(count, isStratified: false);
    }

    /// <summary>
    /// Starts so many particles, of all that a band gets, from a sample. One that starts above the band enters the next
    /// at once.
    /// </summary>
    public void Start(int count, (long Before, long All) whole, EntranceSample starts, Band band)
    {
        starts.Resample(particles, count, whole, lanes.Stream);
        Begin(count, isStratified: true);
        before.Span.Fill(float.NegativeInfinity);
        for (int start = 0; start < count; start += Chunk)
        {
            NoteRises(start, Math.Min(Chunk, count - start), band);
        }
    }

    /// <summary>Moves one chunk or fewer of particles on, and adds nothing up.</summary>
    public void Skip(long steps)
    {
        (untimed.Ceiling, isSifting) = (float.NegativeInfinity, false);
        for (long step = 0; step < steps; step++)
        {
            particles.Step(0, Count, lanes, untimed);
            meter!.Count(Count);
        }
    }

    /// <summary>Moves one chunk or fewer of particles once, and shows their visits.</summary>
    public Visits Peek()
    {
        (timed.Ceiling, isSifting) = (float.PositiveInfinity, false);
        if (!particles.Step(0, Count, lanes, timed))
        {
            timed.Rewards.Span.Clear();
        }

        meter!.Count(Count);
        return timed;
    }

    /// <summary>Moves every particle once, adds up the band's visits and entrances, and drops the killed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(Band band)
    {
        ISieve? sieve = band.IsPlain ? particles.SieveFor(Count, band.Floor, band.Ceiling, isSifting) : null;
        isSifting = sieve is not null;
        if (hasDearCalls)
        {
            particles.Core.DrawAhead([(particles, Count)], lanes.Stream);
        }

        (int kept, bool packs) = (0, particles.PacksQuickly);
        for (int start = 0; start < Count; start += Chunk)
        {
            int count = Math.Min(Chunk, Count - start);
            kept += (sieve is null ? null : Sift(sieve, (start, count), band, kept))
                ?? StepChunk((start, count), band, kept, packs);
            meter!.Count(count);
        }

        if (!packs && kept < Count)
        {
            particles.Drop(dead.AsSpan(0, Count - kept), Count);
        }

        Count = kept;
    }

    /// <summary>
    /// Adds copies of the living until there are so many, and spreads the same total weight over them all.
    /// </summary>
    public void Replenish(int count)
    {
        if (count > Count && Count > 0)
        {
            double spacing = (double)Count / (count - Count);
            var parents = new SystematicSample(lanes.Stream.NextDouble() * spacing, spacing, count - Count, Count - 1);
            particles.Gather(particles, parents, Count);
            (Count, Weight) = (count, Weight * Count / count);
        }
    }

    private void Begin(int count, bool isStratified) =>
        (Count, Weight, lanes.IsStratified, isSifting) = (count, 1, isStratified, false);

    // This and the next return how many of the chunk are alive, given how many before it are.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int? Sift(ISieve sieve, (int Start, int Count) chunk, Band band, int kept)
    {
        if (sieve.Sift(chunk.Start, chunk.Count, lanes, kept, band.Entrances!.MakeRoom()) is not { } counts)
        {
            return null;
        }

        band.Reward += Weight * counts.Reward;
        if (counts.Risen > 0)
        {
            band.Entrances.Keep((counts.Risen, Weight), lanes.Stream);
        }

        return counts.Alive;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepChunk((int Start, int Count) chunk, Band band, int kept, bool packs)
    {
        (int start, int count) = chunk;
        Visits visits = band.IsTimed ? timed : untimed;
        visits.Ceiling = band.Ceiling;
        particles.Levels.Slice(start, count).CopyTo(before.Span);
        if (band.Visited is { } visited)
        {
            NoteVisits(start, count, band.Ceiling, visited);
        }

        if (particles.Step(start, count, lanes, visits))
        {
            band.Reward += Weight * Chunks.SumBelow(visits.Rewards.Pointer, before.Pointer, count, band.Ceiling);
            band.Timing?.Note(visits, before.Span[..count], band.Ceiling, Weight);
            for (int i = 0; band.Tail is not null && i < count; i++)
            {
                if (visits.Rewards.Pointer[i] is not 0 and var reward && before.Pointer[i] < band.Ceiling)
                {
                    band.Tail.Add(visits.Marks.Pointer[i], Weight * reward);
                }
            }
        }

        if (band.IsTimed)
        {
            float ceiling = band.CountsAllTime ? float.PositiveInfinity : band.Ceiling;
            band.Time += Weight * Chunks.SumBelow(visits.Times.Pointer, before.Pointer, count, ceiling);
        }

        int survivors = NoteRises(start, count, band);
        if (packs && (kept < start || survivors < count))
        {
            particles.Select(particles, start, alive.Span[..Simd.Blocks(count)], kept);
        }
        else if (!packs && survivors < count)
        {
            NoteDead(start, count, start - kept);
        }

        return survivors;
    }

    // Lists those of a chunk that are not alive, after so many that are listed already.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteDead(int start, int count, int listed)
    {
        if (listed + count > dead.Length)
        {
            Array.Resize(ref dead, 2 * (listed + count));
        }

        Span<ushort> masks = alive.Span[..Simd.Blocks(count)];
        Masks.Invert(masks, count);
        Masks.List(masks, start, dead.AsSpan(listed));
    }

    // Copying states may be dear, so only some steps are sampled, once there are enough to choose from.
    private void NoteVisits(int start, int count, float ceiling, EntranceSample visited)
    {
        int spacing = 1 + (int)(visited.Count / Chunk);
        if (lanes.Stream.Next(spacing) != 0)
        {
            return;
        }

        Span<ushort> masks = alive.Span[..Simd.Blocks(count)];
        masks.Clear();
        int below = 0;
        for (int i = 0; i < count; i++)
        {
            int bit = before.Pointer[i] < ceiling ? 1 : 0;
            masks[i / Simd.Block] |= (ushort)(bit << (i % Simd.Block));
            below += bit;
        }

        if (below > 0)
        {
            visited.Add(particles, start, masks, (below, Weight * spacing), lanes.Stream);
        }
    }

    // Returns how many of the chunk are still alive, and leaves their masks ready.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NoteRises(int start, int count, Band band)
    {
        Span<float> after = particles.Levels.Slice(start, count);
        band.Profile?.Note(before.Span, after, Weight);
        if (float.IsInfinity(band.Floor) && float.IsInfinity(band.Ceiling))
        {
            return count;
        }

        fixed (float* levels = after)
        {
            (int survivors, int entrances) =
                Chunks.Classify(
                    before.Pointer, levels, count, (band.Floor, band.Ceiling), alive.Pointer, risen.Pointer);
            if (entrances > 0)
            {
                band.Entrances!.Add(
                    particles, start, risen.Span[..Simd.Blocks(count)], (entrances, Weight), lanes.Stream);
            }

            return survivors;
        }
    }
}

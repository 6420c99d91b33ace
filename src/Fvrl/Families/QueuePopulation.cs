using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Families;

/// <summary>
/// Particles of a queue: the level and the number of jobs. Its vector loops are the fast twins of
/// <see cref="QueueRule"/>, to which a test holds them.
/// </summary>
/// <param name="rule">How the queue moves.</param>
/// <param name="cost">What a full queue earns.</param>
/// <param name="level">Null if the number of jobs is the level, so that one column serves for both.</param>
internal sealed unsafe class QueuePopulation(QueueRule rule, double cost, Level? level)
    : ColumnPopulation(columns: level is null ? 1 : 2, level ?? Level.None), ISieve
{
    private readonly bool areJobsTheLevel = level is null;
    private readonly double busyTime = rule.MeanTime(rule.Servers);
    private readonly float busyBoundary = Boundary(rule.MeanTime(rule.Servers));
    private (float Floor, float Ceiling) band;

    public override bool IsVectorised => true;

    public override int Dimensions => 1;

    private float* Jobs => areJobsTheLevel ? Floats : Floats + Stride;

    public override double Coordinate(int index, int dimension) => Jobs[index];

    // The published estimator does little else, and calls would cost more than the step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Visit CopyAndStep(int index, Population copies, RandomStream random)
    {
        if (!areJobsTheLevel)
        {
            return base.CopyAndStep(index, copies, random);
        }

        ((QueuePopulation)copies).Floats[index] = Floats[index];
        return MoveOne(index, random);
    }

    protected override void Reset(int index) => Jobs[index] = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected override Visit MoveOne(int index, RandomStream random)
    {
        float* slot = Jobs + index;
        int jobs = float.ConvertToIntegerNative<int>(*slot);
        double time = jobs >= rule.Servers ? busyTime : rule.MeanTime(jobs);
        *slot = rule.Next(jobs, time, random.Generator.NextDouble());
        return new Visit(time, jobs == rule.Capacity ? cost * time : 0);
    }

    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        if (!CoarseDraw.Suits(rule.Service))
        {
            return base.Move(start, count, random, visits);
        }

        return Simd.Bits switch
        {
            512 => Step<Simd512>(Jobs + start, count, random, visits),
            256 => Step<Simd256>(Jobs + start, count, random, visits),
            _ => Step<Simd128>(Jobs + start, count, random, visits),
        };
    }

    public override ISieve? SieveFor(int count, float floor, float ceiling, bool continues)
    {
        band = (floor, ceiling);
        return areJobsTheLevel && floor >= rule.Servers && ceiling <= rule.Capacity && CoarseDraw.Suits(rule.Service)
            ? this
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sifted? Sift(int start, int count, RandomLanes random, int kept, (Population States, int At) entrances)
    {
        float* jobs = Floats + start, alive = Floats + kept;
        uint* draws = random.Draw(count);
        var counts = (Alive: 0, Risen: 0);
        for (int at = 0; at < count;)
        {
            at = Simd.Bits switch
            {
                512 => Sift<Simd512>(jobs, draws, (at, count), alive, ref counts),
                256 => Sift<Simd256>(jobs, draws, (at, count), alive, ref counts),
                _ => Sift<Simd128>(jobs, draws, (at, count), alive, ref counts),
            };
            for (int end = Math.Min(at + Simd.Block, count); at < end; at++)
            {
                float present = jobs[at], next = MoveCarefully(present, draws[at], random.Stream);
                alive[counts.Alive] = next;
                counts.Alive += next >= band.Floor ? 1 : 0;
                counts.Risen += next >= band.Ceiling && present < band.Ceiling ? 1 : 0;
            }
        }

        // Jobs come one at a time, so all enter in the same state.
        entrances.States.Levels.Slice(entrances.At, counts.Risen).Fill(MathF.Ceiling(band.Ceiling));
        return new(counts.Alive, counts.Risen, Reward: 0);
    }

    private bool Step<T>(float* jobs, int count, RandomLanes random, Visits visits)
        where T : struct, ISimd<T>
    {
        (bool anyIdle, bool anyFull) = Chunks.AnyOutside<T>(jobs, count, rule.Servers, rule.Capacity);
        bool earns = anyFull && (rule.Capacity < visits.Ceiling || !areJobsTheLevel);
        if (earns || visits.NeedsTimes)
        {
            WriteVisits<T>(jobs, count, visits);
        }

        uint* draws = random.Draw(count);
        for (int at = 0; at < count; at += T.Width)
        {
            at = anyIdle ? Move<T>(jobs, draws, at, count) : MoveBusy<T>(jobs, draws, at, count);
            for (int i = at; i < Math.Min(at + T.Width, count); i++)
            {
                jobs[i] = MoveCarefully(jobs[i], draws[i], random.Stream);
            }
        }

        return earns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteVisits<T>(float* jobs, int count, Visits visits)
        where T : struct, ISimd<T>
    {
        T one = T.All(1), busiest = T.All(rule.Servers), rate = T.All((float)rule.Service);
        T full = T.All(rule.Capacity), price = T.AllDoubles(cost);
        double* times = visits.Times.Pointer, rewards = visits.Rewards.Pointer;
        for (nint i = 0; i < count; i += T.Width)
        {
            T present = T.Load(jobs + i), time = one / (one + (T.Min(present, busiest) * rate));
            Chunks.StoreDoubles(times + i, time);
            Chunks.StoreDoubles(rewards + i, time & T.AtLeast(present, full), price);
        }
    }

    // Moves whole vectors, and returns where it met one with a draw too close to call, or else the end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Move<T>(float* jobs, uint* draws, int start, int count)
        where T : struct, ISimd<T>
    {
        T unit = T.All(CoarseDraw.Unit), rate = T.All((float)rule.Service * CoarseDraw.Unit);
        T busiest = T.All(rule.Servers), full = T.All(rule.Capacity);
        T one = T.All(1), sign = T.All(-0f), margin = T.All(CoarseDraw.Margin(terms: 2));
        for (nint i = start; i < count; i += T.Width)
        {
            // An arrival comes first if draw × total rate < 1, which is the arrival rate.
            T present = T.Load(jobs + i), total = unit + (T.Min(present, busiest) * rate);
            T room = one - (T.Top24(T.Load(draws + i)) * total);
            if (T.Signs(T.Except(room, sign) - (total * margin)) != 0)
            {
                return (int)i;
            }

            T.Store(jobs + i, T.Min(present + (one | (room & sign)), full));
        }

        return count;
    }

    // The same where every server is busy, so that one boundary serves all, and only the draw that holds it is
    // close.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MoveBusy<T>(float* jobs, uint* draws, int start, int count)
        where T : struct, ISimd<T>
    {
        T boundary = T.All(busyBoundary), one = T.All(1), sign = T.All(-0f), full = T.All(rule.Capacity);
        for (nint i = start; i < count; i += T.Width)
        {
            T draw = T.Top24(T.Load(draws + i));
            if (T.EqualLanes(draw, boundary) != 0)
            {
                return (int)i;
            }

            T.Store(jobs + i, T.Min(T.Load(jobs + i) + (one | ((boundary - draw) & sign)), full));
        }

        return count;
    }

    // The same again, and packs the particles as it goes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sift<T>(
        float* jobs, uint* draws, (int From, int To) range, float* alive, ref (int Alive, int Risen) counts)
        where T : struct, ISimd<T>
    {
        T boundary = T.All(busyBoundary), one = T.All(1), sign = T.All(-0f), full = T.All(rule.Capacity);
        T floor = T.All(band.Floor), ceiling = T.All(band.Ceiling);
        nint i = range.From, end = range.To, aliveCount = counts.Alive, risenCount = counts.Risen;
        for (; i < end; i += T.Width)
        {
            T present = T.Load(jobs + i), draw = T.Top24(T.Load(draws + i));
            if (T.EqualLanes(draw, boundary) != 0)
            {
                break;
            }

            T next = T.Min(present + (one | ((boundary - draw) & sign)), full);
            uint stays = T.AtLeastLanes(next, floor);
            uint rises = T.AtLeastLanes(next, ceiling) & ~T.AtLeastLanes(present, ceiling);
            if (end - i < T.Width)
            {
                stays &= (1u << (int)(end - i)) - 1;
                rises &= (1u << (int)(end - i)) - 1;
            }

            T.Store(alive + aliveCount, T.KeepAtLeast(next, floor));
            aliveCount += BitOperations.PopCount(stays);
            risenCount += BitOperations.PopCount(rises);
        }

        counts = ((int)aliveCount, (int)risenCount);
        return (int)i;
    }

    private static float Boundary(double chance) => (float)Math.Floor(chance / CoarseDraw.Unit);

    // Only the draw that holds the boundary takes more bits, so the result does not depend on who found it close.
    private float MoveCarefully(float jobs, uint draw, RandomStream random)
    {
        bool holdsBoundary = draw >> 8 == Boundary(rule.MeanTime((int)jobs));
        return rule.Next((int)jobs, holdsBoundary ? CoarseDraw.Refine(draw, random) : CoarseDraw.Value(draw));
    }
}

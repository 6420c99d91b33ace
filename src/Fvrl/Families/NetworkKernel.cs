using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Families;

/// <summary>
/// Steps a chunk of a <see cref="NetworkPopulation"/> with vector instructions: the fast twin of
/// <see cref="NetworkRule"/>, to which a test holds it. It is a few short loops over the chunk, each for one class, so
/// that their constants stay in registers however many classes there are.
/// </summary>
internal sealed unsafe class NetworkKernel(NetworkDynamics model)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    // The scratch rows, which share one base address to spare registers. Row 0 is the total rate.
    private const int Row = Population.ChunkSize + Simd.Block;
    private const int Units = Row, Left = 2 * Row, Branch = 3 * Row, Clearance = 4 * Row, RewardRate = 5 * Row;

    private readonly PinnedBuffer<float> scratch = new(6 * Row);
    private readonly NetworkClass[] classes = model.Rule.Classes;
    private readonly LinkRows? links = model.Rule.IsPool ? null : new(model.Rule);
    private readonly double rewardUnit = Math.Max(model.LargestRewardRate!.Value, double.Epsilon);
    private readonly float margin = CoarseDraw.Margin(2 * model.Rule.Classes.Length) * CoarseDraw.Unit;

    /// <summary>Whether the model's rates and costs keep their digits in single precision.</summary>
    public static bool Suits(NetworkDynamics model) =>
        model.Rule.Classes.All(job => CoarseDraw.Suits(job.Arrival) && CoarseDraw.Suits(job.Service))
        && model.RewardRates.All(rate => rate == 0 || rate / model.LargestRewardRate > 1e-18);

    /// <summary>Picks each particle's branch. If it returns true, some may be too close to call.</summary>
    public bool Choose(float* columns, int stride, int count, uint* draws) => Simd.Bits switch
    {
        512 => Choose<Simd512>(columns, stride, count, draws),
        256 => Choose<Simd256>(columns, stride, count, draws),
        _ => Choose<Simd128>(columns, stride, count, draws),
    };

    public bool IsTooClose(int index) => scratch.Pointer[Clearance + index] < scratch.Pointer[index] * margin;

    public void Overrule(int index, int branch) => scratch.Pointer[Branch + index] = branch;

    /// <summary>Takes the chosen branches, and writes the visits. Returns false if nothing was earned.</summary>
    public bool Move(float* columns, int stride, int count, Visits visits) => Simd.Bits switch
    {
        512 => Move<Simd512>(columns, stride, count, visits),
        256 => Move<Simd256>(columns, stride, count, visits),
        _ => Move<Simd128>(columns, stride, count, visits),
    };

    [MethodImpl(Hot)]
    private bool Choose<T>(float* columns, int stride, int count, uint* draws)
        where T : struct, ISimd<T>
    {
        float* first = scratch.Pointer, end = first + count;
        for (int c = 0; c < classes.Length; c++)
        {
            T service = T.All((float)classes[c].Service), size = T.All(classes[c].Size), one = T.All(1);
            float* jobs = columns + ((c + 1) * stride);
            for (float* row = first; row < end; row += T.Width, jobs += T.Width)
            {
                T present = T.Load(jobs);
                T.Store(row, (c == 0 ? one : T.Load(row)) + (present * service));
                T.Store(row + Units, c == 0 ? present * size : T.Load(row + Units) + (present * size));
            }
        }

        // The draw walks down the list of rates, and the branch is the number of them that it passes.
        T anyClose = default;
        for (int c = 0; c < classes.Length; c++)
        {
            T arrival = T.All((float)classes[c].Arrival), service = T.All((float)classes[c].Service);
            T one = T.All(1), sign = T.All(-0f), unit = T.All(CoarseDraw.Unit), tooClose = T.All(margin);
            float* jobs = columns + ((c + 1) * stride);
            bool isLast = c == classes.Length - 1;
            for (float* row = first; row < end; row += T.Width, jobs += T.Width)
            {
                T left = c == 0 ? T.Top24(T.Load(draws + (row - first))) * unit * T.Load(row) : T.Load(row + Left);
                T afterArrival = left - arrival, afterService = afterArrival - (T.Load(jobs) * service);
                T passed = (T.AtLeast(afterArrival, default) & one) + (T.AtLeast(afterService, default) & one);
                T clearance = T.Min(T.Except(afterArrival, sign), T.Except(afterService, sign));
                if (c > 0)
                {
                    passed += T.Load(row + Branch);
                    clearance = T.Min(clearance, T.Load(row + Clearance));
                }

                T.Store(row + Branch, passed);
                T.Store(row + Clearance, clearance);
                if (isLast)
                {
                    anyClose |= T.Less(clearance, T.Load(row) * tooClose);
                }
                else
                {
                    T.Store(row + Left, afterService);
                }
            }
        }

        return T.Signs(anyClose) != 0;
    }

    [MethodImpl(Hot)]
    private bool Move<T>(float* columns, int stride, int count, Visits visits)
        where T : struct, ISimd<T>
    {
        bool earns = false;
        links?.Sum<T>(columns, stride, count);
        for (int c = 0; c < classes.Length; c++)
        {
            links?.WriteFacing<T>(c, scratch.Pointer + Units, count);
            earns |= MoveClass<T>(c, columns + ((c + 1) * stride), count);
        }

        if (earns || visits.NeedsTimes)
        {
            WriteVisits<T>(count, visits, earns);
        }

        return earns;
    }

    [MethodImpl(Hot)]
    private bool MoveClass<T>(int c, float* jobs, int count)
        where T : struct, ISimd<T>
    {
        NetworkClass job = classes[c];
        T threshold = T.All(job.Threshold), tooFull = T.All(model.Rule.Capacity - job.Size + 1);
        T rewardRate = T.All((float)(model.RewardRates[c] / rewardUnit)),
            arrival = T.All(2 * c),
            departure = T.All((2 * c) + 1);
        T one = T.All(1), anyBlocked = default;
        for (float* row = scratch.Pointer, end = row + count; row < end; row += T.Width, jobs += T.Width)
        {
            T present = T.Load(jobs), branch = T.Load(row + Branch), units = T.Load(row + Units);
            T blocked = T.AtLeast(present, threshold) | T.AtLeast(units, tooFull);
            T next = present + (T.Except(T.Equal(branch, arrival), blocked) & one) - (T.Equal(branch, departure) & one);
            anyBlocked |= blocked;
            T.Store(jobs, next);
            T.Store(
                row + RewardRate, c == 0 ? blocked & rewardRate : T.Load(row + RewardRate) + (blocked & rewardRate));
        }

        return T.Signs(anyBlocked) != 0;
    }

    [MethodImpl(Hot)]
    private void WriteVisits<T>(int count, Visits visits, bool earns)
        where T : struct, ISimd<T>
    {
        T one = T.All(1), unit = T.AllDoubles(rewardUnit);
        float* rows = scratch.Pointer;
        double* times = visits.NeedsTimes ? visits.Times.Pointer : null, rewards = visits.Rewards.Pointer;
        for (nint i = 0; i < count; i += T.Width)
        {
            T time = one / T.Load(rows + i);
            if (times != null)
            {
                Chunks.StoreDoubles(times + i, time);
            }

            if (earns)
            {
                Chunks.StoreDoubles(rewards + i, time * T.Load(rows + RewardRate + i), unit);
            }
        }
    }
}

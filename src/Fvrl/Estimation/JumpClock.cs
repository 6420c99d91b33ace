using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Random;

namespace Fvrl.Estimation;

/// <summary>
/// Which of many particles jumps next, when each waits for an exponential time. It costs the same for any number of
/// them, by composition and rejection: particles whose mean waits lie between the same powers of two share a bin, and
/// are all proposed at the highest rate seen there, so at least every second proposal is accepted.
/// </summary>
/// <remarks>
/// The time between two jumps is independent of who makes them, so its mean is counted in place of a draw. That leaves
/// the mean of any integral over time as it is.
/// </remarks>
internal sealed class JumpClock
{
    // A shorter wait counts as none, so that sums of rates stay finite.
    private const double ShortestWait = 1e-290;
    private const int Exponents = 2048, FractionBits = 52;

    private readonly Bin?[] binOfExponent = new Bin?[Exponents];
    private readonly List<Bin> bins = [];
    private readonly Stack<int> due = [];
    private double[] waits = [];
    private int[] places = [];

    // The bins' total rate and its reciprocal, or NaN if they have changed since.
    private double total, meanGap;

    // The wait that every particle has had from the start, as in a busy queue or in discrete time; or NaN. The one bin
    // then holds them in order, and a jump need not read it, which would miss the cache twice.
    private double commonWait;

    /// <summary>Starts so many particles, given the mean of each one's first wait.</summary>
    public void Start(int count, Func<int, double> waitOf)
    {
        Array.Resize(ref waits, count);
        Array.Resize(ref places, count);
        Array.Clear(waits);
        Array.Clear(binOfExponent);
        bins.Clear();
        due.Clear();
        for (int particle = 0; particle < count; particle++)
        {
            Move(particle, waitOf(particle));
        }

        AddUpRates();
        commonWait = waits[0] > 0 && !waits.AsSpan().ContainsAnyExcept(waits[0]) ? waits[0] : double.NaN;
    }

    /// <summary>Gives a particle the mean of its next wait, after each of its jumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int particle, double wait)
    {
        if (wait != commonWait && (wait != waits[particle] || wait == 0))
        {
            Move(particle, wait);
        }
    }

    /// <summary>The particle that jumps next, and the mean time until then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Particle, double Gap) Next(ref Xoshiro random)
    {
        if (commonWait > 0)
        {
            return ((int)Math.BigMul(random.Next(), (ulong)waits.Length, out _), meanGap);
        }

        if (due.Count > 0)
        {
            return (due.Pop(), 0);
        }

        if (double.IsNaN(total))
        {
            AddUpRates();
        }

        for (double gap = meanGap; ; gap += meanGap)
        {
            Bin bin = bins.Count == 1 ? bins[0] : BinAt(random.NextDouble() * total);
            int particle = bin.Particles[(int)Math.BigMul(random.Next(), (ulong)bin.Particles.Count, out _)];
            if (waits[particle] == bin.ShortestWait || random.NextDouble() * waits[particle] < bin.ShortestWait)
            {
                return (particle, gap);
            }
        }
    }

    private Bin BinAt(double mark)
    {
        foreach (Bin bin in CollectionsMarshal.AsSpan(bins))
        {
            if (mark < bin.RateUpToHere)
            {
                return bin;
            }
        }

        return bins.FindLast(bin => bin.Particles.Count > 0)!;
    }

    private void AddUpRates()
    {
        total = 0;
        foreach (Bin bin in CollectionsMarshal.AsSpan(bins))
        {
            bin.RateUpToHere = total += bin.Particles.Count * bin.Rate;
        }

        meanGap = 1 / total;
    }

    private void Move(int particle, double wait)
    {
        (wait, commonWait) = (wait < ShortestWait ? 0 : wait, double.NaN);
        (Bin? from, Bin? to) = (BinOf(waits[particle]), BinOf(wait));
        waits[particle] = wait;
        if (from != to)
        {
            from?.Remove(particle, places);
            to?.Add(particle, places);
            total = double.NaN;
        }

        if (to is null)
        {
            due.Push(particle);
        }
        else if (wait < to.ShortestWait)
        {
            (to.ShortestWait, to.Rate, total) = (wait, 1 / wait, double.NaN);
        }
    }

    private Bin? BinOf(double wait)
    {
        ref Bin? bin = ref binOfExponent[BitConverter.DoubleToInt64Bits(wait) >> FractionBits];
        if (bin is null && wait > 0)
        {
            bins.Add(bin = new Bin());
        }

        return bin;
    }

    private sealed class Bin
    {
        public List<int> Particles { get; } = [];

        public double ShortestWait { get; set; } = double.PositiveInfinity;

        /// <summary>The rate at which each of the particles is proposed.</summary>
        public double Rate { get; set; }

        public double RateUpToHere { get; set; }

        public void Add(int particle, int[] places)
        {
            places[particle] = Particles.Count;
            Particles.Add(particle);
        }

        public void Remove(int particle, int[] places)
        {
            int last = Particles[places[particle]] = Particles[^1];
            places[last] = places[particle];
            Particles.RemoveAt(Particles.Count - 1);
        }
    }
}

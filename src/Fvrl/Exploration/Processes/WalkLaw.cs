using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Random;
using Fvrl.Running;
using MathNet.Numerics;

namespace Fvrl.Exploration.Processes;

/// <summary>
/// A ±1 walk whose steps are the bits of a word. Sixty-four uniform numbers are compared with the step's chance at
/// once, a binary digit at a time, and about eight digits settle them all. A walk that is d from the nearer end cannot
/// reach it in fewer than d steps, so it takes that many in one count of bits.
/// </summary>
/// <param name="ownUp">The process's own chance of a step up.</param>
/// <param name="up">This law's.</param>
/// <param name="down">One less that, given apart so that the smaller keeps its digits.</param>
internal sealed class WalkLaw(double ownUp, double up, double down) : PathLaw
{
    private const long Far = long.MaxValue / 4;
    private readonly ulong rarerDigits = (ulong)Math.ScaleB(Math.Min(up, down), 64),
        flip = up <= down ? 0 : ulong.MaxValue;
    private readonly double riseLn = Math.Log(ownUp / up);
    private readonly double fallLn = down > 0 ? SpecialFunctions.Log1p((1 - ownUp - down) / down) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override PathOutcome Follow(double gap, double depth, double time, RandomStream random, EventMeter meter)
    {
        long barrier = (long)Math.Ceiling(gap), steps = (long)time, left = steps;
        long above = barrier, below = depth < Far ? (long)Math.Ceiling(depth) : Far;
        bool hasFloor = below < Far;
        while (left > 0 && above > 0 && below > 0 && (hasFloor || above <= left))
        {
            long before = left, last = Math.Max(0, left - 64);
            ulong rises = DrawSteps((int)(left - last), random);
            while (left > last && above > 0 && below > 0)
            {
                int count = (int)Math.Min(left - last, Math.Min(above, below));
                int move = (2 * BitOperations.PopCount(rises << (64 - count))) - count;
                (above, below, left, rises) = (above - move, below + move, left - count, rises >> count);
            }

            meter.Count(before - left);
        }

        long taken = steps - left, falls = (taken - barrier) / 2;
        return above == 0
            ? new PathOutcome(PathEnd.Passed, taken, barrier, ((barrier + falls) * riseLn) + (falls * fallLn))
            : new PathOutcome(below == 0 ? PathEnd.Fell : PathEnd.OutOfTime, taken, barrier - above);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong DrawSteps(int count, RandomStream random)
    {
        Xoshiro generator = random.Generator;
        ulong unsettled = ulong.MaxValue >> (64 - count), rarer = 0;
        for (ulong digits = rarerDigits; unsettled != 0; digits <<= 1)
        {
            // Where a number's digit differs from the chance's, it is the smaller if the chance's is 1.
            ulong differs = generator.Next() & unsettled;
            rarer |= differs & (ulong)((long)digits >> 63);
            unsettled ^= differs;
        }

        random.Generator = generator;
        return rarer ^ flip;
    }
}

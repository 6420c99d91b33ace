using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Families;

/// <summary>Particles of a <see cref="NetworkTable"/>: each is the number of its state.</summary>
internal sealed unsafe class TablePopulation(NetworkTable table) : ColumnPopulation(columns: 1, Level.None)
{
    public override bool IsVectorised => true;

    public override int Dimensions => table.Jobs[0].Length;

    public override double Coordinate(int index, int dimension) => table.Jobs[(int)Levels[index]][dimension];

    protected override void Reset(int index) => Levels[index] = table.Empty;

    protected override Visit MoveOne(int index, RandomStream random)
    {
        int state = (int)Levels[index];
        Levels[index] = table.Next(state, random.NextDouble());
        return new Visit(table.Times[state], table.Rewards[state]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        float* states = Floats + start;
        bool earns = table.FirstToEarn < visits.Ceiling;
        if (earns)
        {
            Read(table.Rewards, states, count, visits.Rewards.Pointer);
        }

        if (visits.NeedsTimes)
        {
            Read(table.Times, states, count, visits.Times.Pointer);
        }

        uint* draws = random.Draw(count);
        fixed (float* successors = table.Successors)
        {
            for (int i = 0; (i = Look(states, draws, i, count, (int*)successors)) < count; i++)
            {
                states[i] = table.Next((int)states[i], CoarseDraw.Refine(draws[i], random.Stream));
            }
        }

        return earns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Read(double[] byState, float* states, int count, double* values)
    {
        fixed (double* known = byState)
        {
            for (nint i = 0; i < count; i++)
            {
                values[i] = known[float.ConvertToIntegerNative<nint>(states[i])];
            }
        }
    }

    // Returns where it met a cell that holds a boundary, or else the end. It moves the floats' bits as they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int Look(float* states, uint* draws, nint start, nint end, int* successors)
    {
        for (nint i = start; i < end; i++)
        {
            nint state = float.ConvertToIntegerNative<nint>(states[i]);
            int next = successors[(state << NetworkTable.CellBits) + (nint)(draws[i] >> (32 - NetworkTable.CellBits))];
            if (next < 0)
            {
                return (int)i;
            }

            ((int*)states)[i] = next;
        }

        return (int)end;
    }
}

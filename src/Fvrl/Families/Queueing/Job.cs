using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Random;

namespace Fvrl.Families.Queueing;

/// <summary>
/// A job that waits or is served, or a source that is idle, with the clock that runs for it. The clock's state is its
/// age and its stage. The end drawn for that stage is only a cache: no level sees it, and a copy draws its own, which
/// has the same law as drawing every clock afresh at every step.
/// </summary>
internal struct Job
{
    /// <summary>When the clock started.</summary>
    public double Start;

    /// <summary>When it rings or ends its stage. Infinite for an exponential clock, which is not drawn ahead.</summary>
    public double Due;

    /// <summary>When the time that is measured of the job began to run.</summary>
    public double Stamp;

    /// <summary>What its holder keeps for the level.</summary>
    public double Score;

    public short Stage;

    /// <summary>The station at which the job entered the network.</summary>
    public byte Origin;

    public bool Rings;

    /// <summary>Starts the clock. Without stages it is exponential, or there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(ClockStages? stages, double now, ref Xoshiro random)
    {
        (Start, Stage) = (now, 0);
        Due = stages is null ? double.PositiveInfinity : now + stages.Draw(0, random.Next(), out Rings);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginNextStage(ClockStages stages, ref Xoshiro random) =>
        Due = Start + stages.Draw(++Stage, random.Next(), out Rings);

    /// <summary>
    /// Starts the clock in the past, and runs it up to a later time. Returns whether it has rung by then.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool RunFrom(ClockStages stages, double start, double until, ref Xoshiro random)
    {
        Begin(stages, start, ref random);
        while (Due <= until && !Rings)
        {
            BeginNextStage(stages, ref random);
        }

        return Due <= until;
    }

    /// <summary>
    /// Draws the end again, given that it is later than a time. One in four draws outlasts the stage, so it is soon
    /// done. An end that is not later ties with the event just taken, and is kept.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Redraw(ClockStages stages, double after, ref Xoshiro random)
    {
        if (Due > after && Start + stages.End(Stage) > after)
        {
            do
            {
                Due = Start + stages.Draw(Stage, random.Next(), out Rings);
            }
            while (Due <= after);
        }
    }

    public void Shift(double time) => (Start, Due, Stamp) = (Start - time, Due - time, Stamp - time);
}

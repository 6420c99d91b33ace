using System.Runtime.CompilerServices;

namespace Fvrl.Families.Queueing;

/// <summary>One station of a state. A list stays empty where counting its jobs is enough.</summary>
internal struct StationState
{
    public int Busy, Waiting;

    /// <summary>The sources that have no job in the network; 1 for an endless stream, and 0 without arrivals.</summary>
    public int Idle;

    public JobList Sources, Serving;

    public WaitingLine Line;

    public readonly int Jobs => Busy + Waiting;
}

/// <summary>One particle of a network of queues.</summary>
internal sealed class QueueingState(int stations)
{
    public StationState[] Stations { get; } = new StationState[stations];

    /// <summary>The time, from an origin that is moved up now and then to keep its digits.</summary>
    public double Now { get; set; }

    /// <summary>
    /// Whether the ends of its clocks are another particle's, and must be drawn again before it moves.
    /// </summary>
    public bool IsCopy { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyFrom(QueueingState other)
    {
        (Now, IsCopy) = (other.Now, true);
        for (int s = 0; s < Stations.Length; s++)
        {
            ref StationState own = ref Stations[s];
            ref StationState from = ref other.Stations[s];
            (own.Busy, own.Waiting, own.Idle) = (from.Busy, from.Waiting, from.Idle);
            own.Sources.CopyFrom(from.Sources);
            own.Serving.CopyFrom(from.Serving);
            own.Line.CopyFrom(from.Line);
        }
    }
}

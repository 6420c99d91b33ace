using System.Runtime.CompilerServices;

namespace Fvrl.Families.Queueing;

/// <summary>
/// How promising a waiting job is for a long time: Offset + PerPlace × its place from 1 + PerTime × its time so far.
/// </summary>
internal readonly record struct Urgency(double Offset, double PerPlace, double PerTime);

/// <summary>
/// The jobs that wait, in order, and the greatest <see cref="Urgency"/> among them. All move up and age together, so
/// their ranking never changes, and the greatest is that of a sliding window: each job in the front part holds the best
/// score from it to the end of that part, and one number serves for those that came later.
/// </summary>
internal struct WaitingLine
{
    public JobList List;

    private int front;
    private double bestBehind;

    public void Clear()
    {
        List.Clear();
        (front, bestBehind) = (0, double.NegativeInfinity);
    }

    /// <summary>The greatest urgency, of a line that is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double MostUrgent(in Urgency urgency, double now)
    {
        double best = front > 0 && List[0].Score > bestBehind ? List[0].Score : bestBehind;
        return urgency.Offset + best + (urgency.PerPlace * (1 - List.Taken)) + (urgency.PerTime * now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Join(in Job job, in Urgency urgency)
    {
        double score = (urgency.PerPlace * (List.Taken + List.Count)) - (urgency.PerTime * job.Stamp);
        bestBehind = score > bestBehind ? score : bestBehind;
        List.Add(job);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Job TakeFirst(in Urgency urgency)
    {
        if (List.Count == 1)
        {
            Job only = List[0];
            Clear();
            return only;
        }

        if (front == 0)
        {
            Rank(urgency);
        }

        Job first = List[0];
        List.DropFirst();
        front--;
        return first;
    }

    /// <summary>Makes all the jobs the front part, without the one at a place if that is given.</summary>
    public void Rank(in Urgency urgency, int? without = null)
    {
        List.Pack(without);
        Span<Job> jobs = List.Jobs;
        double best = double.NegativeInfinity;
        for (int place = jobs.Length - 1; place >= 0; place--)
        {
            best = Math.Max(best, (urgency.PerPlace * place) - (urgency.PerTime * jobs[place].Stamp));
            jobs[place].Score = best;
        }

        (front, bestBehind) = (jobs.Length, double.NegativeInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(in WaitingLine other)
    {
        List.CopyFrom(other.List);
        (front, bestBehind) = (other.front, other.bestBehind);
    }
}

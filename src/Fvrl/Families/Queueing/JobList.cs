using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Random;

namespace Fvrl.Families.Queueing;

/// <summary>
/// Jobs in a stretch of an array, and which of their clocks is due first. The array only grows, and a copy reuses its
/// own, so nothing is allocated for an event.
/// </summary>
internal struct JobList
{
    private Job[]? jobs;
    private int head, end, soonest;

    public readonly int Count => end - head;

    public readonly Span<Job> Jobs => jobs.AsSpan(head, end - head);

    /// <summary>How many have been taken from the front since the list was last packed.</summary>
    public readonly int Taken => head;

    /// <summary>The place of the job that is due first, while there are jobs with clocks.</summary>
    public readonly int Soonest => soonest - head;

    public readonly double Due => end > head ? jobs![soonest].Due : double.PositiveInfinity;

    public readonly ref Job this[int place] => ref jobs![head + place];

    public void Clear() => (head, end, soonest) = (0, 0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Job job)
    {
        if (jobs is null || end == jobs.Length)
        {
            Array.Resize(ref jobs, Math.Max(1, 2 * end));
        }

        soonest = end == head || job.Due < jobs[soonest].Due ? end : soonest;
        jobs[end++] = job;
    }

    /// <summary>Removes a job from a list whose order does not matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drop(int place, bool hasClocks)
    {
        this[place] = jobs![--end];
        soonest = head;
        if (hasClocks && end > head + 1)
        {
            FindSoonest();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DropFirst()
    {
        if (head++ == soonest)
        {
            soonest = head;
            if (double.IsFinite(jobs![head - 1].Due))
            {
                FindSoonest();
            }
        }
    }

    /// <summary>
    /// Moves the jobs to the front of the array, in order, without the one at a place if that is given.
    /// </summary>
    public void Pack(int? without = null)
    {
        int before = without ?? Count, skipped = without is null ? 0 : 1;
        Span<Job> all = Jobs;
        all[..before].CopyTo(jobs);
        all[(before + skipped)..].CopyTo(jobs.AsSpan(before));
        (head, end) = (0, all.Length - skipped);
        FindSoonest();
    }

    /// <summary>Takes the clock that is due into its next stage.</summary>
    public void BeginNextStage(ClockStages stages, ref Xoshiro random)
    {
        jobs![soonest].BeginNextStage(stages, ref random);
        if (Count > 1)
        {
            FindSoonest();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Redraw(ClockStages? stages, double after, ref Xoshiro random)
    {
        if (stages is not null)
        {
            for (int i = head; i < end; i++)
            {
                jobs![i].Redraw(stages, after, ref random);
            }

            if (end > head + 1)
            {
                FindSoonest();
            }
        }
    }

    public readonly void Shift(double time)
    {
        foreach (ref Job job in Jobs)
        {
            job.Shift(time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(in JobList other)
    {
        (head, end, soonest) = (other.head, other.end, other.soonest);
        if (end == 0)
        {
            return;
        }

        if (end > (jobs?.Length ?? 0))
        {
            jobs = new Job[end + (end / 2)];
        }

        if (end == head + 1)
        {
            jobs![head] = other.jobs![head];
        }
        else if (end > head)
        {
            other.Jobs.CopyTo(Jobs);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSoonest()
    {
        (Job[] all, int first, double due) = (jobs!, head, double.PositiveInfinity);
        for (int i = head; i < end; i++)
        {
            if (all[i].Due < due)
            {
                (first, due) = (i, all[i].Due);
            }
        }

        soonest = first;
    }
}

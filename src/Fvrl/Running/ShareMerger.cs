using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>Checks that shares make up one job, and strings their replications together in index order.</summary>
internal static class ShareMerger
{
    /// <param name="shares">For each share, the records of the job's runs.</param>
    public static List<RunRecord> Join(List<RunRecord>[] shares)
    {
        if (shares.Length == 0 || !Array.TrueForAll(shares, runs => runs is [{ Shard: not null, Total: not null }, ..]))
        {
            throw new CheckpointException("Only the states of shares can be merged, and there must be one at least.");
        }

        Array.Sort(shares, (a, b) => Index(a).CompareTo(Index(b)));
        CheckOneOfEach([.. shares.Select(runs => runs[0].Shard!.Value)]);
        ILookup<string?, RunRecord>[] byPoint = Array.ConvertAll(shares, runs => runs.ToLookup(run => run.Point));
        return [.. shares.SelectMany(runs => runs).Select(run => run.Point).Distinct()
            .SelectMany(point => JoinPoint(Array.ConvertAll(byPoint, runs => runs[point].ToList())))];
    }

    // A model that broke its contract in one share would have done so in the whole run.
    private static IEnumerable<RunRecord> JoinPoint(List<RunRecord>[] shares)
    {
        if (shares.SelectMany(runs => runs).FirstOrDefault(run => run.Error is not null) is { } failed)
        {
            return [failed];
        }

        RunRecord[] Parts(int run) => [.. shares.Select(
            (runs, index) => run < runs.Count && runs[run].Plan is not null ? runs[run] : throw Unfinished(index))];
        return Enumerable.Range(0, shares.Max(runs => runs.Count)).Select(run => JoinRun(Parts(run)));
    }

    private static int Index(List<RunRecord> runs) => runs[0].Shard!.Value.Index;

    private static CheckpointException Unfinished(int index) =>
        new(Invariant($"Share {index} is unfinished. Run it again, with its checkpoint if it has one."));

    private static void CheckOneOfEach(Shard[] sorted)
    {
        int count = sorted[0].Count, next = 0;
        List<string> gaps = [];
        foreach (Shard shard in sorted.Append(new Shard(count, count)))
        {
            if (shard.Count != count || shard.Index < next)
            {
                throw new CheckpointException(shard.Count != count
                    ? Invariant($"Some shares are of {count}, and some of {shard.Count}.")
                    : Invariant($"Share {shard.Index} is given twice."));
            }

            gaps.AddRange(shard.Index - next > 3
                ? [Invariant($"{next} to {shard.Index - 1}")]
                : Enumerable.Range(next, shard.Index - next).Select(index => Invariant($"{index}")));
            next = shard.Index + 1;
        }

        if (gaps.Count > 0)
        {
            string list = string.Join(", ", gaps);
            throw new CheckpointException(
                count - sorted.Length == 1
                    ? Invariant($"Share {list} of {count} is missing.")
                    : Invariant($"Shares {list} of {count} are missing."));
        }
    }

    private static RunRecord JoinRun(RunRecord[] shares)
    {
        RunRecord first = shares[0];
        for (int index = 1; index < shares.Length; index++)
        {
            int peer = Array.FindIndex(shares, share => HaveOnePilot(share, shares[index]));
            bool isOfJob = (shares[index].Experiment, shares[index].Seed, shares[index].Total)
                == (first.Experiment, first.Seed, first.Total);
            if (!isOfJob || (peer >= 0 && !HaveOnePlan(shares[peer], shares[index])))
            {
                throw new CheckpointException(
                    Invariant($"Share {index} is from another model, other settings or another build than ")
                    + Invariant($"share {(isOfJob ? peer : 0)}."));
            }
        }

        // The share with the latest numerics is the one whose fingerprint this build may be able to repeat.
        RunRecord latest = shares.MaxBy(share => share.Revision)!;
        return new RunRecord
        {
            Experiment = first.Experiment,
            Point = first.Point,
            Seed = first.Seed,
            Total = first.Total,
            Revision = latest.Revision,
            Arithmetic = latest.Arithmetic,
            Plan = latest.Plan,
            Fingerprint = latest.Fingerprint,
            PilotEvents = shares.Max(share => share.PilotEvents),
            Merged = InOrder(shares),
        };
    }

    // A share that carried on under other numerics made its second plan from what was left of its own budget.
    private static bool HaveOnePilot(RunRecord a, RunRecord b) =>
        (a.Revision, a.Arithmetic) == (b.Revision, b.Arithmetic) && a.Earlier.Count + b.Earlier.Count == 0;

    private static bool HaveOnePlan(RunRecord a, RunRecord b) =>
        (a.Plan, a.PilotEvents, a.Fingerprint ?? b.Fingerprint)
        == (b.Plan, b.PilotEvents, b.Fingerprint ?? a.Fingerprint);

    // A budget of events may end the run before a short share matters, so that is refused only when it is reached.
    private static IEnumerable<(RunPart, Replication)> InOrder(RunRecord[] shares)
    {
        foreach ((int index, RunRecord share) in shares.Index())
        {
            (long next, long end) = new Shard(index, shares.Length).Range(share.Total!.Value);
            foreach (RunPart part in share.Parts)
            {
                foreach (Replication replication in part.Log.Read())
                {
                    next++;
                    yield return (part, replication);
                }
            }

            if (next != end)
            {
                throw Unfinished(index);
            }
        }
    }
}

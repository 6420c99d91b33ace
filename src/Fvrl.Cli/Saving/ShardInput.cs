using System.CommandLine;
using System.Globalization;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Saving;

/// <summary>
/// Reads --shard, from the command line or from what Slurm or an MPI launcher puts in the environment.
/// </summary>
internal static class ShardInput
{
    public const string Placeholder = "{shard}";

    public static readonly Option<string?> Option = Options.Text(
        "--shard",
        "I/N|auto",
        "Compute share I of N (from 0) of --replications, for 'fvrl merge'. auto asks Slurm or MPI. "
        + "{shard} in a file's name becomes I.");

    // MPI's come first, since mpirun inside a Slurm job hands every rank the job's own SLURM_PROCID. A batch script has
    // SLURM_PROCID and SLURM_NTASKS without being one of the tasks; only srun sets the step's count.
    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    public static bool IsAuto(string text) => Spelling.Fold(text) == "auto";

    public static Shard Parse(string text, Func<string, string?> variable)
    {
        if (IsAuto(text))
        {
            return FromEnvironment(name => Whole(variable(name)));
        }

        return text.Split('/') is [var index, var count] && (Whole(index), Whole(count)) is ({ } i, { } n) && i < n
            ? new Shard(i, n)
            : throw new InputException(
                $"--shard is {Plain.Quote(text)}; it must be I/N with I from 0 to N - 1, as in 0/4, or auto.");
    }

    private static int? Whole(string? text) =>
        int.TryParse(text?.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    // Each task of an array may itself launch several ranks.
    private static Shard FromEnvironment(Func<string, int?> read)
    {
        Shard? task = ArrayTask(read);
        Shard? rank = Launchers.Select(names => Rank(read, names.Rank, names.Size))
            .FirstOrDefault(found => found is not null);
        return (task, rank) switch
        {
            ({ } outer, { } inner) when (long)outer.Count * inner.Count > int.MaxValue =>
                throw new InputException("--shard auto finds more shares than can be numbered. Give I/N."),
            ({ } outer, { } inner) => new Shard((outer.Index * inner.Count) + inner.Index, outer.Count * inner.Count),
            _ => task ?? rank ?? JobTask(read) ?? throw new InputException(
                "--shard auto finds no Slurm array, srun or mpirun around this process. Run it under one, "
                + "or give I/N."),
        };
    }

    private static Shard? Rank(Func<string, int?> read, string rankName, string sizeName) =>
        (read(rankName), read(sizeName)) is not ({ } rank, { } size) ? null
        : rank < size ? new Shard(rank, size)
        : throw new InputException(
            $"--shard auto finds {rankName}={rank} and {sizeName}={size}, which make no share. Give I/N.");

    // With no step, task 0 of several is the batch script itself, and nothing is computing the other shares.
    private static Shard? JobTask(Func<string, int?> read)
    {
        Shard? task = Rank(read, "SLURM_PROCID", "SLURM_NTASKS");
        return task is { Index: 0, Count: > 1 and var count } && (read("SLURM_STEP_ID") ?? read("SLURM_STEPID")) is null
            ? throw new InputException(
                $"--shard auto finds a Slurm job of {count} tasks, but srun did not start this process, so only one "
                + $"share of {count} would be computed. Put srun before fvrl, or use a job array, or give I/N.")
            : task;
    }

    private static Shard? ArrayTask(Func<string, int?> read)
    {
        if (read("SLURM_ARRAY_TASK_ID") is not { } id)
        {
            return null;
        }

        int first = read("SLURM_ARRAY_TASK_MIN") ?? 0, step = Math.Max(1, read("SLURM_ARRAY_TASK_STEP") ?? 1);
        int? spanned = ((read("SLURM_ARRAY_TASK_MAX") - first) / step) + 1;
        int count = read("SLURM_ARRAY_TASK_COUNT") ?? spanned ?? 0, index = (id - first) / step;
        return (spanned ?? count) == count && id >= first && (id - first) % step == 0 && index < count
            ? new Shard(index, count)
            : throw new InputException(
                $"--shard auto cannot tell this task's place in the array: Slurm says only that it has {count} tasks "
                + $"from {first} with a step of {step}, as it does for any list such as 1,3,5. Write the array as one "
                + "range, such as 0-2 or 1-5:2, or give --shard I/N.");
    }
}

using Fvrl.Running;

namespace Fvrl.Cli.CommandLine;

/// <summary>One of several properties that are asked of a model.</summary>
/// <param name="Selector">What --property would be, to ask it alone.</param>
/// <param name="Text">The row's <c>property</c>.</param>
internal sealed record RowProperty(string Selector, string Text);

/// <summary>One row of a result, while a command computes it as if nothing else were asked.</summary>
/// <param name="Point">The swept keys' values.</param>
/// <param name="Property">Null unless several are asked.</param>
/// <param name="Share">The row's share of the run.</param>
internal sealed record Row(IReadOnlyList<Override> Point, RowProperty? Property, RunSettings Share)
{
    /// <summary>What the ladder found at a neighbouring point, to start from.</summary>
    public Estimate? Neighbour { get; init; }

    /// <summary>What the ladder found here. The command sets it.</summary>
    public Estimate? Estimate { get; set; }

    /// <summary>A command's settings, within this row's share. The default limit of time is for each row.</summary>
    public RunSettings Narrow(RunSettings settings) => settings with
    {
        Seed = Share.Seed,
        MaxEvents = Share.MaxEvents ?? settings.MaxEvents,
        MaxTime = Share.MaxTime ?? settings.MaxTime,
        Checkpoint = Share.Checkpoint,
        Shard = Share.Shard,
        Progress = Share.Progress,
    };
}

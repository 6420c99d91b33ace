namespace Fvrl.Running;

/// <summary>How a level was learned.</summary>
/// <param name="IsUsed">Whether it led the run. Otherwise the levels at hand proved as good.</param>
/// <param name="Rounds">Each round.</param>
/// <param name="Importance">
/// For each number that the level was learned from, by name, its share of the level's rise on the way to the event.
/// </param>
public sealed record LevelTraining(
    bool IsUsed, IReadOnlyList<TrainingRound> Rounds, IReadOnlyDictionary<string, double> Importance);

/// <summary>One round of learning a level.</summary>
/// <param name="Events">The pilot's transitions by its end.</param>
/// <param name="Log10">
/// The decimal logarithm of the long-run ratio that a small climb on its level found; null if that found nothing.
/// </param>
/// <param name="Work">The relative variance times the events in a trial of its level; null if there was none.</param>
public readonly record struct TrainingRound(long Events, double? Log10, double? Work);

using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Evaluation;

/// <summary>What follows when a kind of step has been drawn too seldom for the sample to show its effect.</summary>
internal static class RareStepDoubts
{
    /// <summary>The fewest draws of a step from which its effect on the variance can be judged.</summary>
    public const double Enough = 20;

    private const double EventsWithinReach = 2e9;
    private const string TryReasa = "Use the method reasa, which draws rare steps more often.";

    /// <summary>
    /// A doubt about a step expected so many times in the tally. It lasts if no long run would remove it.
    /// </summary>
    public static Doubt Doubt(string message, double expected, Tally tally) =>
        new(message, tally.Events * Enough > EventsWithinReach * expected);

    public static Doubt TooFewRareSteps(double expected, Tally tally) =>
        Doubt($"Too few rare steps were drawn to know what they add to the value. {TryReasa}", expected, tally);

    /// <summary>Withdraws an estimate that rests on normal steps alone.</summary>
    public static Estimate Unseen(Estimate estimate) => new()
    {
        Status = estimate.Status == RunStatus.Interrupted ? RunStatus.Interrupted : RunStatus.Unseen,
        Replications = estimate.Replications,
        Events = estimate.Events,
        PilotEvents = estimate.PilotEvents,
        Warnings = [$"No rare step was drawn, so what they add to the value is unknown. {TryReasa}"],
    };
}

using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>Turns what a model knows against an interval into a doubt.</summary>
internal static class Objections
{
    // An objection that would outlast this many more events is not worth running on for.
    private const long HopelessEvents = 100_000_000_000;

    /// <summary>A cause that leaves no estimate, with the exact solver as a remedy only where it is one.</summary>
    public static (RunStatus Status, string Cause) Flaw(Model model, string cause) => model.Process.EarnsNothing
        ? (RunStatus.Unseen, cause)
        : (RunStatus.Unreliable, $"{cause} {model.Process.ExactAdvice}".TrimEnd());

    /// <summary>The doubt, if any, for a method that climbs the level or for one that does not.</summary>
    public static Doubt? Of(Model model, Tally tally, double halfWidth, bool climbs)
    {
        Func<long, double, string?> objects = climbs ? model.Process.Objection : model.Process.PlainObjection;
        return objects(tally.Events, halfWidth) is { } objection
            ? new Doubt(objection, IsLasting: objects(tally.Events + HopelessEvents, halfWidth) is not null)
            : null;
    }
}

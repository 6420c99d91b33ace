using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>Turns what a model knows against an interval into a doubt.</summary>
internal static class Objections
{
    // An objection that would outlast this many more events is not worth running on for.
    private const long HopelessEvents = 100_000_000_000;

    public static Doubt? Of(Model model, Tally tally, double halfWidth) =>
        model.Process.Objection(tally.Events, halfWidth) is { } objection
            ? new Doubt(
                objection, IsLasting: model.Process.Objection(tally.Events + HopelessEvents, halfWidth) is not null)
            : null;
}

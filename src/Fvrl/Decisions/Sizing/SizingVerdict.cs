using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Decisions.Sizing;

/// <summary>Says what the values that were tried show, and what they leave open.</summary>
internal sealed class SizingVerdict(Response response, Probes probes, RunSettings settings)
{
    private ConstantRange Range => probes.Range;

    public SizingResult Conclude()
    {
        List<Probe> all = probes.All;
        if (all.TrueForAll(probe => probe.Reading.Error is not null))
        {
            throw new ModelException(all[0].Reading.Error!);
        }

        var boundary = Boundary.Find(all);
        return Result(boundary, [.. Turns(all), .. boundary is null ? NoneMeets(all) : Doubts(boundary)]);
    }

    public SizingResult CutShort(bool isInterrupted)
    {
        const string Unfinished =
            "The search had not finished, so the boundary may lie elsewhere. " + Notes.OutOfBudget;
        var boundary = Boundary.Find(probes.All);
        return Result(
            boundary,
            [
                (isInterrupted ? RunStatus.Interrupted : RunStatus.Budget, isInterrupted ? null : Unfinished),
                .. boundary?.Next is { Side: Side.Undecided } next ? [TooNear(boundary.Inside, next)] : None,
            ]);
    }

    private static (RunStatus, string?)[] None => [];

    private string Name(Probe probe) => response.Label(probe.Reading.Values);

    private SizingResult Result(Boundary? boundary, (RunStatus Status, string? Warning)[] notes) => new()
    {
        Status = notes.Select(note => note.Status).DefaultIfEmpty().Max(),
        Best = boundary?.Inside.At,
        Answer = boundary?.Inside.Reading.Estimate,
        Events = response.Events,
        Warnings =
        [
            .. notes.Select(note => note.Warning).OfType<string>(),
            .. boundary?.Inside.Reading is { IsSound: true, IsFirstLook: false, Estimate.Warnings: var own } ? own : [],
        ],
        Rows = [.. response.Readings.OrderBy(reading => reading.Values[0]).Select(reading => new SweepRow(
            response.Named(reading.Values),
            reading.Estimate,
            new PointOutcome(reading.Estimate?.Status ?? RunStatus.Unreliable, reading.Estimate?.Events ?? 0)
            {
                Error = reading.Error,
            }))],
    };

    private IEnumerable<(RunStatus, string?)> Turns(List<Probe> all)
    {
        if (Boundary.Crossings(all) is [var first, var second, ..])
        {
            yield return (
                RunStatus.Unreliable,
                $"The answer is not monotone in {Range.Name}: it crosses the target between {Name(first.Lower)} and "
                + $"{Name(first.Upper)}, and again between {Name(second.Lower)} and {Name(second.Upper)}. This is the "
                + "first crossing. Narrow the range to the one that you mean, or sweep it.");
        }
        else if (probes.FindTurn() is [var before, var middle, var after])
        {
            yield return (
                RunStatus.Unreliable,
                $"The answer is not monotone in {Range.Name}: from {Name(before)} to {Name(after)} it turns near "
                + $"{Name(middle)}, so it may cross the target at values that were not tried. Narrow the range to one "
                + "side of the turn, or sweep it.");
        }
    }

    private IEnumerable<(RunStatus, string?)> NoneMeets(List<Probe> all)
    {
        Probe nearest = all.MinBy(probe => probe.Gap.Value)!;
        string range = Invariant($"{Range.Name} from {Range.Low:G12} to {Range.High:G12}");
        if (nearest.Side == Side.Undecided)
        {
            yield return (
                RunStatus.Budget,
                $"No value of {range} was shown to meet the target. The answer at {Name(nearest)} cannot be told apart "
                + "from it. Widen the range, or ask for a smaller precision.");
            yield break;
        }

        string answer = nearest.Reading.Estimate?.Value is { } value ? Invariant($", with {value:G3}") : "";
        yield return (
            RunStatus.Unreliable,
            $"Nothing in the range meets the target: of {range}, the nearest is {Name(nearest)}{answer}. Widen the "
            + "range, or change another constant.");
        if (all.FindLast(probe => probe.Reading is { IsSound: false, Error: null }) is { } poor)
        {
            yield return Unsound(poor);
        }
    }

    private IEnumerable<(RunStatus, string?)> Doubts(Boundary boundary)
    {
        (Probe inside, Probe? next) = (boundary.Inside, boundary.Next);
        bool isNear = !Range.IsWhole && !inside.Reading.IsExact && inside.Gap.Low(probes.Errors) >= -settings.Precision;
        if (!inside.Reading.IsSound)
        {
            yield return Unsound(inside);
        }
        else if (next is null)
        {
            yield return (
                RunStatus.Ok,
                $"Every value that was tried meets the target. {Name(inside)} is the end of the range, so the boundary "
                + "may lie beyond it.");
        }
        else if (isNear)
        {
            yield break;
        }
        else if (next.Reading.Error is { } error)
        {
            // Beyond a value that is not valid, there may be valid ones that meet the target.
            yield return (
                boundary.Outside?.Side == Side.Fails && Math.Abs(boundary.Outside.At - inside.At) > 2
                    ? RunStatus.Unreliable
                    : RunStatus.Ok,
                $"{Name(inside)} meets the target, and the model is not valid at {Name(next)}: {error}");
        }
        else if (!next.Reading.IsSound)
        {
            yield return Unsound(next);
        }
        else if (next.Side == Side.Undecided)
        {
            yield return TooNear(inside, next);
        }
    }

    private (RunStatus, string?) Unsound(Probe probe) => (
        probe.Reading.Estimate!.Status == RunStatus.Ok ? RunStatus.Unreliable : probe.Reading.Estimate.Status,
        $"The decision rests on {Name(probe)}, where the answer is in doubt: {probe.Reading.Fault}");

    private (RunStatus, string?) TooNear(Probe inside, Probe next) => (
        RunStatus.Budget,
        $"{Name(inside)} and {Name(next)} cannot be told apart as the answer: the first meets the target, and "
        + Invariant($"the second is within {100 * next.Gap.Most(probes.Errors):G2}% of it, on one side or the other. ")
        + "Ask for a smaller precision to look closer.");
}

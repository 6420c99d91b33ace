using Fvrl.Decisions.Responses;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Decisions.Sizing;

/// <summary>
/// Stochastic root finding on the logarithm of the answer, which for a rare event is nearly linear in a capacity. It
/// brackets the target from the low end, where models are small, closes in by false position, and then looks over the
/// rest of the range for signs that the answer is not monotone.
/// </summary>
internal sealed class BoundarySearch(Response response, SizeTarget target, RunSettings settings)
{
    // The first step is this share of the range at most, and each later one goes so many times as far from the low end.
    private const double FirstShare = 1.0 / 8, MostGrowth = 4;

    // How many values are spread over the range to check that the answer is monotone: at first, once it is seen not to
    // be, and where exact answers make them cheap.
    private const int FewSpread = 6, ManySpread = 20, ExactSpread = 32;

    // The values that may be tried in following a turn of the answer toward the target.
    private const int MostAtTurn = 24;

    // How often the way to the far end is halved, in search of a value that is quick to solve.
    private const int MostRetreats = 6;

    // A real boundary is as sharp as it can be made when its bracket is this share of it, or of the range.
    private const double Sharp = 1e-10, SharpAtZero = 1e-60;

    private readonly Probes probes = new(response, target, settings);

    private ConstantRange Range => probes.Range;

    public SizingResult Run()
    {
        var clock = new RunClock(settings);
        var verdict = new SizingVerdict(response, probes, settings);
        try
        {
            Bracket();
            Close();
            LookOver();
            Close();
            return verdict.Conclude();
        }
        catch (RunStoppedException)
        {
            return verdict.CutShort(clock.IsInterrupted);
        }
    }

    private void Bracket()
    {
        double width = Range.High - Range.Low;
        double share = Range.IsWhole
            ? Math.Clamp(FirstShare * width, 1, Math.Max(MostGrowth, FirstShare * Math.Abs(Range.Low))) / width
            : FirstShare;
        Probe last = probes.Decide(Range.Low);
        while (last.At < Range.High && Boundary.Crossings(probes.All).Count == 0)
        {
            Probe before = last;
            last = probes.Decide(Range.Round(Range.At(share), Within(share)));

            // A secant that points ahead is followed, and a little further, so that the target is passed.
            (double from, double to) = (Range.ShareOf(before.At), Range.ShareOf(last.At));
            double ahead = (to - from) * last.Gap.Value / (before.Gap.Value - last.Gap.Value);
            double least = Math.Max(Range.IsWhole ? 1 / width : 0, (to - from) / MostGrowth);
            share = ahead >= 0 && before.Side != Side.Unknown
                ? Math.Min(MostGrowth * to, to + ahead + (Range.IsWhole ? 0.5 / width : least))
                : MostGrowth * to;
            share = Math.Max(share, to + least);
        }
    }

    private double Within(double share) => Math.Abs(Range.At(share) - Range.At(share * 0.99));

    // The Illinois rule: an end that stays while the other moves counts for half as much each time.
    private void Close()
    {
        (int stays, Side lastSide) = (0, Side.Unknown);
        while (Boundary.Find(probes.All) is { } boundary)
        {
            if (NextValue(boundary, lastSide == Side.Meets ? stays : -stays) is { } value)
            {
                Side side = probes.Decide(value).Side == Side.Meets ? Side.Meets : Side.Fails;
                (stays, lastSide) = (side == lastSide ? stays + 1 : 0, side);
            }
            else if (!Sharpen(boundary))
            {
                return;
            }
        }
    }

    // Reads the boundary's own values as well as the result needs. False if there was nothing left to do.
    private bool Sharpen(Boundary boundary)
    {
        Probe inside = boundary.Inside;
        Probe[] ends = boundary.Next is { } next ? [next, inside] : [inside];
        if (Array.Find(ends, probe => probe.Reading is { IsSound: false, IsCapped: true }) is { } poor)
        {
            probes.Insist(poor.At);
            return true;
        }

        if (Array.Exists(ends, probes.Confirm))
        {
            return true;
        }

        // A real value must be shown to be within the precision of the target, as well as to meet it.
        double error = settings.Precision / Student.Factor(settings.Confidence, long.MaxValue);
        error = Range.IsWhole || IsNear(inside, probes.Errors) || !IsNear(inside, 0) ? error : probes.LeastError;
        if (!inside.Reading.IsSound || inside.Reading.IsWithin(error))
        {
            return false;
        }

        probes.Decide(inside.At, error);
        return true;
    }

    private bool IsNear(Probe probe, double errors) => probe.Gap.Low(errors) >= -settings.Precision;

    private double? NextValue(Boundary boundary, int insideMoves)
    {
        (Probe inside, Probe? next) = (boundary.Inside, boundary.Next);
        bool isSimulatedReal = !Range.IsWhole && !inside.Reading.IsExact;
        if (next is null
            || (isSimulatedReal && IsNear(inside, inside.Gap.Error > probes.LeastError ? 0 : probes.Errors)))
        {
            return null;
        }

        // Values that cannot be decided are dear, so the bracket is only drawn in to about twice as far from the
        // target.
        double unsure = 2 * probes.Errors * probes.LeastError;
        if (Range.IsWhole && next.Side == Side.Undecided)
        {
            return (inside.Gap.Value < -2 * unsure ? Interpolate(inside, next, -unsure, insideMoves) : null)
                ?? (boundary.Outside is { } outside && outside.Gap.Value > 2 * unsure
                    ? Interpolate(boundary.Between[^1], outside, unsure, insideMoves)
                    : null);
        }

        return Interpolate(inside, next, isSimulatedReal ? -settings.Precision / 2 : 0, insideMoves);
    }

    // The untried value between two at which the gap should be as wanted, or null if there is no room for one.
    private double? Interpolate(Probe from, Probe to, double wanted, int fromMoves)
    {
        double width = Math.Abs(to.At - from.At), size = Math.Max(Math.Abs(from.At), Math.Abs(to.At));
        if (width <= (Range.IsWhole ? 1 : Math.Max(Sharp * size, SharpAtZero * (Range.High - Range.Low))))
        {
            return null;
        }

        double near = Math.ScaleB(wanted - from.Gap.Value, Math.Min(0, fromMoves));
        double far = Math.ScaleB(to.Gap.Value - wanted, -Math.Max(0, fromMoves));
        bool isSloped = near >= 0 && far > 0 && double.IsFinite(far) && from.Reading.IsSound && to.Reading.IsSound;
        double share = isSloped ? Math.Clamp(near / (near + far), 1e-3, 1 - 1e-3) : 0.5;

        // A rare answer is often a power of a rate, so a bracket that spans a wide ratio is divided in the logarithm.
        (double low, double high) = (Math.Min(from.At, to.At), Math.Max(from.At, to.At));
        double value = !Range.IsWhole && low > 0 && high > MostGrowth * low
            ? from.At * Math.Pow(to.At / from.At, share)
            : !Range.IsWhole && low == 0 && Math.Abs(fromMoves) > 1 ? high / Math.Pow(MostGrowth, Math.Abs(fromMoves))
            : double.Lerp(from.At, to.At, share);
        double rounded = Range.Round(value, Math.Min(value - low, high - value) / 100);
        rounded = Range.IsWhole ? Math.Clamp(rounded, low + 1, high - 1) : rounded;
        return probes.IsTried(rounded) ? null : rounded;
    }

    private void LookOver()
    {
        // The far end may be far rarer than the target, so it gets only a glance, unless that shows a surprise. A
        // search that has needed no simulation goes only as far as it can solve.
        Probe last = probes.All[^1];
        bool isFree = response.Readings.All(reading => reading.IsExact || reading.Error is not null);
        if (isFree)
        {
            double far = Range.High;
            for (int turn = 0; turn < MostRetreats && response.Solve([far]) is null; turn++)
            {
                far = Range.Round((last.At + far) / 2, (far - last.At) / 10);
            }
        }
        else if (probes.Glance(Range.High) is { Side: not Side.Unknown } end && end.Side != last.Side)
        {
            probes.Insist(Range.High);
        }

        bool isCrossed = Boundary.Crossings(probes.All).Count > 0;
        Spread(isFree ? (isCrossed ? FewSpread : ExactSpread) : isCrossed ? 0 : FewSpread);
        if (probes.FindTurn() is null)
        {
            return;
        }

        Spread(ManySpread);
        for (int turn = 0; turn < MostAtTurn && Boundary.Crossings(probes.All).Count == 0; turn++)
        {
            List<Probe> all = probes.All;
            int nearest = all.IndexOf(all.MinBy(probe => Math.Abs(probe.Gap.Value))!);
            if (!SplitWidest(all[Math.Max(0, nearest - 1)..Math.Min(all.Count, nearest + 2)]))
            {
                return;
            }
        }
    }

    // Splits the widest gaps until none is wider than so many even ones would be.
    private void Spread(int parts)
    {
        while (parts > 0 && SplitWidest(probes.All, 1.0 / parts))
        {
        }
    }

    private bool SplitWidest(List<Probe> among, double leastShare = 0)
    {
        (double from, double to) = among.Select(probe => Range.ShareOf(probe.At)).Zip(
            among.Skip(1).Select(probe => Range.ShareOf(probe.At))).MaxBy(gap => gap.Second - gap.First);
        double middle = Range.Round(Range.At((from + to) / 2), (Range.At((from + to) / 2) - Range.At(from)) / 10);
        if (to - from <= leastShare || probes.IsTried(middle))
        {
            return false;
        }

        probes.Decide(middle);
        return true;
    }
}

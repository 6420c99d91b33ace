namespace Fvrl.Decisions.Sizing;

/// <summary>Where the values that meet the target end, as far as they have been tried.</summary>
/// <param name="Inside">The last value that meets it.</param>
/// <param name="Between">The values beyond that which are undecided or unknown, going outward.</param>
/// <param name="Outside">The next one, which does not meet it; null at the end of the range.</param>
internal sealed record Boundary(Probe Inside, Probe[] Between, Probe? Outside)
{
    /// <summary>The value next to the inside one.</summary>
    public Probe? Next => Between.FirstOrDefault() ?? Outside;

    /// <summary>The pairs of decided values, next to each other, that lie on two sides of the target.</summary>
    public static List<(Probe Lower, Probe Upper)> Crossings(List<Probe> probes)
    {
        List<Probe> decided = probes.FindAll(probe => probe.IsDecided);
        return [.. decided.Zip(decided.Skip(1)).Where(pair => pair.First.Side != pair.Second.Side)];
    }

    /// <summary>
    /// The lowest crossing. Where every decided value meets the target, it is the end at which the answer is nearest to
    /// it. Null if none meets it.
    /// </summary>
    public static Boundary? Find(List<Probe> probes)
    {
        if (Crossings(probes) is [var (lower, upper), ..])
        {
            return lower.Side == Side.Meets ? From(lower, 1, probes) : From(upper, -1, probes);
        }

        List<Probe> meeting = probes.FindAll(probe => probe.Side == Side.Meets);
        if (meeting.Count == 0)
        {
            return null;
        }

        // Where the answer is not seen to change, less of the constant will do.
        const double ErrorsToRise = 3;
        Probe[] numbered = [.. probes.Where(probe => probe.Side != Side.Unknown)];
        (Probe first, Probe last) = (numbered[0], numbered[^1]);
        bool rises = last.Gap.Value - first.Gap.Value > ErrorsToRise * double.Hypot(first.Gap.Error, last.Gap.Error)
            || (first.Side == Side.Meets && last.Side == Side.Undecided);
        return rises ? From(meeting[^1], 1, probes) : From(meeting[0], -1, probes);
    }

    // An unknown value closes the bracket, unless a value beyond it is known to fail.
    private static Boundary From(Probe inside, int direction, List<Probe> probes)
    {
        Probe[] beyond =
            [.. probes.Where(probe => direction * (probe.At - inside.At) > 0).OrderBy(probe => direction * probe.At)];
        Probe? outside = Array.Find(beyond, probe => probe.Side == Side.Fails)
            ?? Array.Find(beyond, probe => probe.Side == Side.Unknown);
        return new Boundary(inside, [.. beyond.TakeWhile(probe => !ReferenceEquals(probe, outside))], outside);
    }
}

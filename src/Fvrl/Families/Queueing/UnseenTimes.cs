using Fvrl.Families.Laws;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Families.Queueing;

/// <summary>
/// What a run may be too short to have met: the far end of a heavy tail, and a station that jobs seldom visit. A sample
/// cannot show either, but the laws can. Immutable.
/// </summary>
internal sealed class UnseenTimes
{
    // What has not been met may hold this share of a moment that the answer grows with: a third of the usual precision.
    private const double MostUnseenShare = 0.015;

    // Something is taken as met once it has happened about so often.
    private const double Meetings = 30;

    private readonly (double Events, string Reason)[] needs;

    public UnseenTimes(Station[] stations, Routing routing, Gauge gauge, QueueingGuide guide)
    {
        int[] leading = [.. Enumerable.Range(0, stations.Length)
            .Where(s => routing.Depths[s] >= 0 && guide.Targets.Any(target => routing.Reach(s, target) > 0))];
        double eventRate = 2 * routing.Flows.Sum();
        IEnumerable<(double, string)> Needs(int s)
        {
            Station station = stations[s];
            string of = stations.Length > 1 ? $" at station '{station.Name}'" : "";
            double eventsForJob = eventRate / routing.Flows[s];
            yield return (Meetings * Meetings * eventsForJob, $"Jobs come too seldom{of} to have been sampled.");
            yield return (
                Meetings * eventsForJob / ChanceToMeet(station, routing.Flows[s], gauge, guide.Scales[s]),
                $"The tail of the service{of} is so heavy that times too long to have been sampled could change the "
                + "answer.");
            if (station.Arrivals is { IsExponential: false } gaps)
            {
                yield return (
                    Meetings * eventRate / Routing.Offered(station) / ChanceToMeet(new TiltedLaw(gaps), 1, 0),
                    $"The tail of the gaps between arrivals{of} is too heavy to have been sampled.");
            }
        }

        needs = [.. leading.SelectMany(Needs).OrderByDescending(need => need.Item1)];

        // A station relaxes in no less than a service, however many steps the others take meanwhile.
        SlowestSteps = leading.Where(s => routing.Flows[s] * stations[s].Service.Mean > MostUnseenShare)
            .Select(s => eventRate * stations[s].Service.Mean).DefaultIfEmpty(0).Max();
    }

    public double SlowestSteps { get; }

    public string? Objection(long events) => needs is [var (needed, reason), ..] && events < needed
        ? Invariant($"{reason} That would take about {needed:G2} events. Run more, or use the exact solver.")
        : null;

    // Where one long service holds up the whole queue, the answer rests on those that pass the horizon, which the
    // ladder finds. A mean wait in endless room then grows with the square of a service, and all else with its length.
    private static double ChanceToMeet(Station station, double flow, Gauge gauge, StationScale scale)
    {
        bool isHeldUp = station.UsedServers - (flow * station.Service.Mean) <= 1;
        bool isMean = gauge is { IsTimed: true, LongerThan: null };
        bool isSquare = isHeldUp && isMean && station is { Capacity: null, Patience: null, Sources: null };
        double rarity = isHeldUp && !isMean && (gauge.IsTimed || station.MayBlock)
            ? Math.Min(station.Service.Rarity(scale.Horizon), 400)
            : 0;
        int from = Math.Min((int)(rarity / ClockStages.Rarity), station.Service.Stages.Last);
        return Math.Min(ChanceToMeet(scale.Service, 1, 0), ChanceToMeet(scale.Service, isSquare ? 2 : 1, from));
    }

    // Given that a time reaches a stage, the chance that it reaches the one beyond which little of a moment is left.
    private static double ChanceToMeet(TiltedLaw law, int order, int from)
    {
        const int MostStages = 40;
        double whole = law.TailMoment(order, from);
        int stages = 0;
        while (stages < MostStages && from + stages < law.Law.Stages.Last
            && law.TailMoment(order, from + stages + 1) > MostUnseenShare * whole)
        {
            stages++;
        }

        return ClockStages.ChanceToReach(stages + 1);
    }
}

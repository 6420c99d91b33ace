using Fvrl.Families.Laws;
using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>
/// The likeliest way for a job to spend a long time at a station: the queue builds up to some place, and is then served
/// slowly. By Chernoff's bound, a job at place p that has spent t goes on to T with a chance of about
/// z^p exp(−θ (T − t)), and θ is chosen to make that tight at the likeliest place.
/// </summary>
internal sealed class TimeTarget(Station station, StationScale scale, double time, bool includesService)
{
    /// <summary>The θ of the bound, by a search in thirds, since the bound is convex in it.</summary>
    public double FindTilt()
    {
        double most = station.UsedServers * scale.Chord(station.UsedServers * time);
        (double low, double high) = (0, includesService ? Math.Min(most, scale.Chord(time)) : most);
        for (int cut = 0; cut < 24; cut++)
        {
            double third = (high - low) / 3;
            (low, high) = Rarity(low + third) < Rarity(high - third) ? (low + third, high) : (low, high - third);
        }

        // Too short a time is no guide, and the tail beyond it falls at the queue's own rate.
        return Math.Max(low, Math.Min(scale.Tilt, includesService ? scale.Chord(time) : most));
    }

    /// <summary>The bound for some θ, on the scale of the station's rarity.</summary>
    public Urgency UrgencyAt(double tilt)
    {
        // At Cramér's θ every place is as likely, and rounding must not make the farthest seem the best.
        double perPlace = scale.LogFactor(tilt);
        int jobs = Math.Max(station.UsedServers, Math.Min(scale.Knee(0.999 * perPlace), MostPlace(tilt)));
        return new Urgency(scale.Rarity(jobs) - (perPlace * (jobs - station.UsedServers + 1)), perPlace, tilt);
    }

    /// <summary>
    /// The jobs that such a job most likely finds: as many as take that time when served as slowly as θ says.
    /// </summary>
    public double LikeliestJobs(double tilt)
    {
        double step = 0.01 * tilt, timeOfJob = (scale.LogFactor(tilt + step) - scale.LogFactor(tilt)) / step;
        return Math.Min(station.UsedServers + (timeOfJob > 0 ? time / timeOfJob : 0), station.Capacity ?? int.MaxValue);
    }

    /// <summary>About −log of the chance that a job waits, and takes longer than the time.</summary>
    public double Rarity(double tilt) => UrgencyAt(tilt).Offset + (tilt * time)
        - (includesService ? scale.Service.LogMoment(tilt, Math.Max(time, scale.Horizon)) : 0);

    /// <summary>
    /// How much further a heavy tail carries a time that has passed the target, before 1e-5 of its chance is left. Very
    /// long excursions are not worth splitting, so it is at most some thousands of services.
    /// </summary>
    public double Overshoot()
    {
        const double Beyond = 11.5, MostServices = 5000;
        TimeLaw law = station.Service;
        double rarity = Math.Min(law.Rarity(time) + Beyond, 400 * ClockStages.Rarity);
        return Math.Clamp(law.TimeAt(Math.Exp(-rarity)) - time, 0, MostServices * law.Mean);
    }

    // A job behind more than the servers usually finish in the time needs no slowing down, unless the others give up.
    private int MostPlace(double tilt) => station.Patience is not null
        ? int.MaxValue
        : (int)Math.Min(Limits.Capacity, station.UsedServers + (time * Math.Max(tilt, 2 * station.Throughput)));
}

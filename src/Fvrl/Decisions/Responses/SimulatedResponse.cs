using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Decisions.Responses;

/// <summary>
/// A response that the ladder estimates. Each point is one run, with streams of its own and all the usual diagnostics.
/// It starts from the nearest point's plan, and is carried on whenever a smaller error is asked for.
/// </summary>
internal sealed class SimulatedResponse : Response, IProgress<RunProgress>
{
    // A point where the chain never mixes, or the event cannot happen, would take the whole budget. So a first look may
    // take so many times the events of the dearest sound one; and at least enough for a learned level.
    private const long CapOverDearest = 32, LeastCap = 400_000_000;

    // A glance may take about one first look, and at least what a pilot needs to be of its usual size.
    private const long GlanceOverDearest = 2, LeastGlance = 20_000_000;

    // The standard error of a first look rests on few replications and is itself rough, so it is scaled up.
    private const long FirstReplications = 8;
    private const double CautionOfFirstLook = 1.5;

    // Each refinement asks for an interval at least a tenth narrower. One still too wide after the last is given up.
    private const double LeastNarrowing = 0.9;
    private const int MostRefinements = 6;
    private const string Stuck = "Its interval does not narrow as far as the decision needs.";

    // A search of unknown length is guessed to be half done after this many readings for each constant.
    private const double UsualReadings = 30;

    // A family of streams that no run draws from.
    private const long PointSeeds = 1 << 22;

    private readonly Func<IReadOnlyDictionary<string, double>, Model> model;
    private readonly RunSettings settings;
    private readonly RunLoop whole;
    private readonly Checkpoint checkpoint;
    private readonly Dictionary<string, PointRun> runs = [];
    private bool isModelChecked;
    private bool? isDear;
    private long dearest, eventsOfOthers, readings;

    public SimulatedResponse(
        Func<IReadOnlyDictionary<string, double>, Model> model,
        IReadOnlyList<ConstantRange> ranges,
        RunSettings settings)
        : base(ranges)
    {
        (this.model, this.settings, whole) = (model, settings, new RunLoop(settings));
        checkpoint = settings.Shard is null
            ? settings.Checkpoint ?? Checkpoint.Transient()
            : throw new ArgumentException("A search's points follow one another, so they cannot be shared out.");
        isModelChecked = checkpoint.IsModelChecked;
    }

    /// <summary>Gives the answer in place of a simulation where it can, and null elsewhere.</summary>
    public Func<IReadOnlyDictionary<string, double>, ExactAnswer?>? Exact { get; init; }

    /// <summary>The standard errors in an interval's half-width, from many replications.</summary>
    public double Errors => Student.Factor(settings.Confidence, long.MaxValue);

    public override bool IsDear => isDear == true;

    public void Report(RunProgress value) => settings.Progress?.Report(value with
    {
        Events = eventsOfOthers + value.Events,
        Fraction = readings / (readings + (UsualReadings * Ranges.Count)),
    });

    public override Reading? Solve(double[] values) =>
        Known(values) ?? (Guarded(values, () => Solved(values)) is { } reading ? Keep(reading) : null);

    protected override Reading Measure(double[] values, double error, Effort effort) =>
        Guarded(values, () => Solved(values) ?? Simulate(values, error, effort))!;

    private Reading? Solved(double[] values) =>
        Known(values) is null && !whole.Clock.IsOver && Exact?.Invoke(Named(values)) is { } exact
            ? Reading.Of(values, exact)
            : null;

    private Reading? Guarded(double[] values, Func<Reading?> read)
    {
        try
        {
            return read();
        }
        catch (ModelException exception)
        {
            return new Reading(values, null) { Error = exception.Message };
        }
        catch (OperationCanceledException) when (whole.Clock.IsOver)
        {
            throw new RunStoppedException();
        }
    }

    private Reading Simulate(double[] values, double error, Effort effort)
    {
        if (double.IsFinite(error))
        {
            return Refine(values, error);
        }

        isDear ??= model(Named(values)).Dynamics.CallCost > 0;
        runs[Key(values)] = Begin(values, effort);
        long? cap = effort == Effort.Unlimited ? null
            : effort == Effort.Glance ? Math.Max(LeastGlance, GlanceOverDearest * dearest)
            : Math.Max(LeastCap, CapOverDearest * dearest);

        // A few replications may fail a diagnostic by chance, and a run of a fixed number does not mend its plan.
        Reading reading = Request(values, precision: null, cap);
        if (!reading.IsSound && reading.Estimate!.Replications > 0 && effort != Effort.Glance)
        {
            reading = Request(values, precision: 1, cap);
        }

        dearest = reading.IsSound ? Math.Max(dearest, reading.Estimate!.Events) : dearest;
        return reading;
    }

    // A run's precision is that of its ratio, which a question may turn into an answer with a wider interval.
    private Reading Refine(double[] values, double error)
    {
        double precision = Math.Min(1, error * Errors);
        for (int turn = 1; ; turn++)
        {
            Reading reading = Request(values, precision, cap: null);
            if (!reading.IsSound || reading.IsWithin(error))
            {
                return reading;
            }

            if (turn == MostRefinements)
            {
                Estimate stuck = reading.Estimate! with { Status = RunStatus.Unreliable, Warnings = [Stuck] };
                return reading with { Estimate = stuck };
            }

            precision *= Math.Min(LeastNarrowing, error / reading.RelativeError);
        }
    }

    // Without a precision, it is a first look.
    private Reading Request(double[] values, double? precision, long? cap)
    {
        PointRun run = runs[Key(values)];
        string request = Invariant($"{precision:R}");
        Estimate? estimate = run.Log.Recall(request);
        (eventsOfOthers, bool isCutShort) = (Events - run.Events, false);
        if (estimate is null)
        {
            (estimate, isCutShort) = Run(values, run, precision, cap);
            if (!isCutShort)
            {
                run.Log.Add(request, estimate);
            }
        }
        else if (!isModelChecked)
        {
            // The saved run's own fingerprint tells whether the log is from this model.
            _ = Run(values, run, precision: 1, cap);
        }

        (Events, run.Events, isModelChecked) = (eventsOfOthers + estimate.Events, estimate.Events, true);
        readings++;
        return isCutShort ? throw new RunStoppedException() : new Reading(values, estimate)
        {
            IsCapped = cap is not null,
            IsFirstLook = precision is null,
            Errors = Errors / (precision is null ? CautionOfFirstLook : 1),
        };
    }

    private PointRun Begin(double[] values, Effort effort)
    {
        string name = Invariant($"{Key(values)} {effort} {settings.Confidence:R}");
        long seed = values.Aggregate(
            new RandomStream(settings.Seed, PointSeeds, (long)effort).NextInt64(),
            (mixed, value) => new RandomStream(mixed, PointSeeds, BitConverter.DoubleToInt64Bits(value)).NextInt64());
        Reading? nearest = Readings.Where(other => other is { IsSound: true, IsExact: false }).MinBy(other =>
            Ranges.Select((range, axis) =>
                Math.Abs(range.ShareOf(values[axis]) - range.ShareOf(other.Values[axis]))).Sum());
        var log = new ReadingLog(
            settings with { Seed = seed, Replications = null, Checkpoint = checkpoint.At($"{name} log") });
        return new PointRun(name, seed, nearest?.Estimate, log);
    }

    // A run that ends for want of the user's events, and not for its cap, has stopped the search.
    private (Estimate Estimate, bool IsCutShort) Run(double[] values, PointRun run, double? precision, long? cap)
    {
        if (whole.Clock.IsOver || whole.EventsLeft(Events) <= 0)
        {
            throw new RunStoppedException();
        }

        RunSettings left = whole.Remainder(Events - run.Events);
        bool isCapped = cap <= (left.MaxEvents ?? long.MaxValue);
        Estimate estimate = Ladder.EstimateNear(model(Named(values)), run.Neighbour, left with
        {
            Precision = precision ?? 1,
            Replications = precision is null ? FirstReplications : null,
            MaxEvents = isCapped ? cap : left.MaxEvents,
            Seed = run.Seed,
            Checkpoint = checkpoint.At(run.Name),
            Progress = settings.Progress is null ? null : this,
        });
        bool isSpent = !isCapped && (estimate.Status == RunStatus.Budget || estimate.Events > left.MaxEvents / 2);
        return (estimate, estimate.Status != RunStatus.Ok && (whole.Clock.IsOver || isSpent));
    }

    private sealed record PointRun(string Name, long Seed, Estimate? Neighbour, ReadingLog Log)
    {
        public long Events { get; set; }
    }
}

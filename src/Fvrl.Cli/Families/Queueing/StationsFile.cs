using Fvrl.Models;

namespace Fvrl.Cli.Families.Queueing;

/// <summary>A file of kind "queue-network", or a queue that is more than M/M/c/K.</summary>
internal sealed class StationsFile(StationInput[] stations, bool isNetwork) : ModelFile, IEstimable
{
    // A tail with no time of its own is drawn out to so many mean times, or mean gaps between departures.
    private const double TailMeans = 10;

    private readonly QueueNetwork network = new(stations.Select(input => input.Station));

    public override string Title => isNetwork
        ? $"Network of {stations.Length} {(stations.Length == 1 ? "queue" : "queues")}"
        : $"{stations[0].Kendall} queue"
            + (stations[0].Station.Sources is { } count ? $" with {count:N0} sources" : "");

    public override string[] Commands => ["estimate", "exact"];

    public override IEnumerable<string> Warnings => stations.SelectMany(input => input.Warnings).Distinct();

    public Estimand Ask(Invocation call)
    {
        int? index = isNetwork && call.Get(Measure.Station) is { } given
            ? Names.Pick([.. stations.Select(input => input.Station.Name)], given, "station")
            : null;
        Station[] asked = [.. network.Stations.Where((_, s) => index is null || s == index)];
        (string? name, var solver) = (index is null ? null : asked[0].Name, new QueueSolver(stations, index));
        string at = name is null ? "" : $" at {name}", where = name is null ? "here" : $"at {Plain.Quote(name)}";
        string measure = FirstGoal.IsAsked(call, FirstGoal.Loss)
            ? FirstGoal.Loss
            : call.Get(Measure.Option, UsualMeasure(call, asked));
        if (measure is "blocking" or "cost" or FirstGoal.Loss && asked.All(station => station.Capacity is null))
        {
            throw new InputException($"No job is ever turned away {where}, since the room is endless. Set a "
                + "waiting_room, or ask for --measure wait or response.");
        }

        return measure switch
        {
            "blocking" => Estimand($"blocking{at}", () => network.Blocking(name), solver.Loss(isCost: false)),
            "cost" => Estimand($"cost{at}", () => network.Cost(name), solver.Loss(isCost: true)),
            "abandonment" => asked.Any(station => station.Patience is not null)
                ? Estimand($"abandonment{at}", () => network.Abandonment(name), solver.Abandonment())
                : throw new InputException($"No job ever gives up {where}, since there is no 'patience'. Add one."),
            "wait" or "response" => AskTime(call, measure, name, asked, solver),
            FirstGoal.Loss => FirstGoal.Ask(call, $"loss{at}", () => Goal.FirstReward(network.Losses(name))),
            _ => throw Measure.Unfit(measure, this),
        };
    }

    private string UsualMeasure(Invocation call, Station[] asked) =>
        !Measure.AsksOfTime(call) && asked.Any(station => station.Capacity is not null) ? "blocking"
        : !Measure.AsksOfTime(call) && asked.Any(station => station.Patience is not null) ? "abandonment"
        : isNetwork ? "response"
        : "wait";

    private Estimand AskTime(Invocation call, string measure, string? name, Station[] asked, QueueSolver solver)
    {
        bool isWait = measure == "wait";
        (string what, JobTime time) =
            (name is null ? measure : $"{measure} at {name}", isWait ? network.Wait(name) : network.Response(name));
        double usualEnd = TailMeans * asked.Max(station => station.Service.Mean / (isWait ? station.Servers : 1));
        Estimand LongerThan(double limit) => Estimand(
            $"{what} over {Plain.Number(limit, 12)}", () => time.LongerThan(limit), solver.Tail(isWait, limit));
        TimeTail TailTo(Func<double, double> end) =>
            new(LongerThan, answer => end(answer) > 0 ? end(answer) : usualEnd);
        return (call.Get(Measure.LongerThan), call.Get(Measure.Quantile)) switch
        {
            (not null, not null) =>
                throw new InputException("--longer-than and --quantile each ask a question. Give only one of them."),
            ({ } limit, null) => LongerThan(limit) with { Tail = TailTo(_ => limit) },
            (null, { } share) => Estimand(
                $"{Plain.Number(share, 15)} quantile of {what}", () =>
                    time.Quantile(share), solver.Quantile(isWait, share))
                with
            { Tail = TailTo(quantile => quantile) },
            _ => Estimand($"mean {what}", time.Mean, solver.Mean(isWait))
                with
            { Tail = TailTo(mean => Math.Max(usualEnd, TailMeans * mean)) },
        };
    }

    // Making the model also checks the question, and finds what the user should be warned of.
    private Estimand Estimand(string quantity, Func<Model> make, Solution? solution)
    {
        Lazy<Model> model = new(make);
        Figure Exact()
        {
            if (stations.Any(input => input.Service.Exact.IsPareto))
            {
                _ = model.Value;
            }

            return solution?.Solve() ?? throw new InputException(
                $"There is no formula for the {quantity} of this model ({Title}). Use 'fvrl estimate'. "
                + QueueSolver.Known);
        }

        return new Estimand(quantity, () => model.Value, Exact)
        {
            CheapExact = () => solution?.SolveIfCheap(),
            AnnotateExact = result => result.Warnings.AddRange(
                stations.Any(input => input.Service.Exact.IsMeasured) ? model.Value.Warnings : []),
        };
    }
}

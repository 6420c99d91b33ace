using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Cli.Families;
using Fvrl.Models;
using MathNet.Numerics;

namespace Fvrl.Cli.Commands.Solving;

/// <summary><c>fvrl exact --qsd</c>: a queue or a loss network that is killed in its absorption set.</summary>
internal sealed class QuasiStationaryVariant : IExactVariant
{
    private const int MostNetworkStates = 20_000, MostShown = 60, MostListed = 100_000;
    private const double MostTransientWork = 3e8;

    private static readonly Option<bool> Qsd =
        Options.Flag("--qsd", "Give the quasi-stationary law and its decay rate.");

    private static readonly Option<long[]?> Absorption = Options.List(
        "--absorption",
        "J|J1,J2",
        "With --qsd: kill the chain when every class has fewer than J (or Ji) jobs. [default: 1, when it is empty]",
        bound => Numerals.Integer(bound, 1, Limits.Capacity)).WithAlias("-J");

    private static readonly Option<double?> Time = Options.Number(
        "--time", "T", "With --qsd: also give the survival and the conditioned law at this time.", Bounds.NotNegative);

    public IEnumerable<Symbol> Symbols => [Qsd, Absorption, Time];

    public Result? Solve(ModelFile file, Invocation call)
    {
        if (!call.Get(Qsd))
        {
            return null;
        }

        ListedChain chain = file switch
        {
            QueueFile queue => Of(queue.Queue),
            NetworkFile network => Of(network),
            _ => throw new InputException(
                $"--qsd takes an M/M/c/K queue or a loss network of one link. This model is neither ({file.Title})."),
        };
        long[] bounds = call.Peek(Absorption) ?? [1];
        bool[] absorbed = Absorb(chain, ref bounds);
        call.Settings["absorption"] = ResultJson.From(bounds);
        double? time = call.Get(Time);
        call.RefuseUnread(Qsd.Name);

        KilledChain killed = Renewal.excursion(chain.StationaryLn, absorbed, chain.Hops);
        Require(
            QuasiStationary.work(killed), QuasiStationary.MostWork, "The quasi-stationary law", "Use a smaller model");
        double transientWork = time is null ? 0 : Killed.workUntil(killed, time.Value);
        Require(transientWork, MostTransientWork, "The law at that time", "Use an earlier --time");

        QuasiStationaryLaw law = QuasiStationary.solve(killed);
        Figure blocking = chain.Blocking(law.ChancesLn), usual = chain.Blocking(chain.StationaryLn);
        Result result = new Result($"{file.Title}, killed below {string.Join(", ", bounds)}")
            .SetExact("quasi-stationary blocking", blocking);
        Add(result, "stationary blocking", usual);
        Add(result, "gain", Figure.FromLog10(blocking.Log10 - usual.Log10));
        Add(result, "decay rate", Figure.FromLn(law.DecayRateLn));
        Add(result, "mean killing time", Figure.FromLn(Killed.meanTimeLn(killed)));
        Add(
            result,
            "mean cycle time",
            Figure.FromLn(Renewal.meanCycleTimeLn(chain.StationaryLn, absorbed, chain.Hops)));
        if (time is { } then)
        {
            Add(result, "survival", Figure.FromLn(Killed.survivalLn(killed, then)));
        }

        return AddLaw(result, chain, absorbed, law, time is null ? null : Killed.conditionedLaw(killed, time.Value));
    }

    private static void Require(double work, double most, string subject, string remedy)
    {
        if (work > most)
        {
            throw new InputException(
                $"{subject} would take {Plain.Number(work, 2)} steps, and the limit is "
                + $"{Plain.Number(most)}. {remedy}.");
        }
    }

    private static void Add(Result result, string label, Figure value) =>
        result.Set(Spelling.Fold(label), value)
            .Set($"{Spelling.Fold(label)}_log10", value.Log10).Say(label, value.ToString(10));

    private static bool[] Absorb(ListedChain chain, ref long[] bounds)
    {
        int classes = chain.States[0].Length;
        if (bounds.Length != 1 && bounds.Length != classes)
        {
            throw new InputException(
                $"{Absorption.Name} has {bounds.Length} bounds. Give one, or one for each class: this model has "
                + $"{classes}.");
        }

        long[] box = bounds = bounds.Length == classes ? bounds : [.. Enumerable.Repeat(bounds[0], classes)];
        bool[] absorbed = Array.ConvertAll(chain.States, jobs => jobs.Index().All(job => job.Item < box[job.Index]));
        return absorbed.Contains(false) ? absorbed : throw new InputException(
            $"Every state is absorbed, so none is left alive. Lower {Absorption.Name}, or raise the capacity.");
    }

    private static Result AddLaw(
        Result result, ListedChain chain, bool[] absorbed, QuasiStationaryLaw law, double[]? conditioned)
    {
        string[] later = conditioned is null ? [] : ["conditioned"];
        var table = new Table(["state", "quasi_stationary", "log10", "stationary", "stationary_log10", .. later]);
        var shown = new Table(["jobs", "quasi-stationary", "stationary", .. later]);
        int[] living = [.. Enumerable.Range(0, absorbed.Length).Where(state => !absorbed[state])];
        foreach ((int place, int state) in living.Index())
        {
            bool IsAmong(int most) => place % (1 + ((living.Length - 1) / most)) == 0 || place == living.Length - 1;
            if (!IsAmong(MostListed) && !IsAmong(MostShown))
            {
                continue;
            }

            object name = chain.States[state] is [var jobs] ? jobs : string.Join(' ', chain.States[state]);
            (Figure own, Figure usual) =
                (Figure.FromLn(law.ChancesLn[state]), Figure.FromLn(chain.StationaryLn[state]));
            object[] then = conditioned is null ? [] : [conditioned[state]];
            _ = IsAmong(MostListed) ? table.Add([name, own, own.Log10, usual, usual.Log10, .. then]) : table;
            _ = IsAmong(MostShown) ? shown.Add([name, own, usual, .. then]) : shown;
        }

        result.Table = table;
        string count = living.Length <= MostShown
            ? $"{living.Length}"
            : $"{living.Length:N0}; {shown.Rows.Count} are shown, "
                + $"and {table.Rows.Count:N0} are in --json or --out FILE.csv";
        return result.Set("living_states", living.Length).Set("law", table).Show(shown).Say("living states", count);
    }

    private static ListedChain Of(MarkovQueue queue) => new(
        [.. Enumerable.Range(0, queue.Capacity + 1).Select(jobs => new[] { jobs })],
        Generator.ofQueue(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity),
        Queue.lawLn(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity),
        jobs => jobs[0] == queue.Capacity ? 1 : 0);

    private static ListedChain Of(NetworkFile file)
    {
        (int capacity, Traffic[] classes) = (file.Network.Capacity, file.Traffic);
        int[][] states = [.. Generator.networkStates(capacity, classes).Take(MostNetworkStates + 1)];
        if (states.Length > MostNetworkStates)
        {
            throw new InputException(
                $"The network has over {MostNetworkStates:N0} states, which is the limit of --qsd. Use a "
                + $"smaller model.");
        }

        static double PoissonLn(Traffic job, int count) =>
            (count * (Math.Log(job.ArrivalRate) - Math.Log(job.ServiceRate))) - SpecialFunctions.FactorialLn(count);
        double[] weightsLn = Array.ConvertAll(states, jobs => classes.Zip(jobs, PoissonLn).Sum());
        double totalLn = SumLn(weightsLn);
        double Lost(int[] jobs)
        {
            int room = capacity - classes.Zip(jobs, (job, count) => job.Size * count).Sum();
            return classes.Where((job, c) => job.Size > room || jobs[c] == job.Threshold)
                .Sum(job => job.ArrivalRate) / classes.Sum(job => job.ArrivalRate);
        }

        return new ListedChain(states, Generator.ofNetwork(capacity, classes),
            Array.ConvertAll(weightsLn, weight => weight - totalLn), Lost);
    }

    private static double SumLn(double[] terms) =>
        terms.Max() is var top && double.IsFinite(top) ? top + Math.Log(terms.Sum(term => Math.Exp(term - top))) : top;

    /// <param name="States">The jobs of each class in each state.</param>
    /// <param name="Hops">The generator.</param>
    /// <param name="StationaryLn">The natural logarithm of the stationary law.</param>
    /// <param name="Lost">The share of arrivals that a state turns away.</param>
    private sealed record ListedChain(int[][] States, Hop[] Hops, double[] StationaryLn, Func<int[], double> Lost)
    {
        public Figure Blocking(double[] lawLn) =>
            Figure.FromLn(SumLn([.. lawLn.Zip(States, (chanceLn, jobs) => chanceLn + Math.Log(Lost(jobs)))]));
    }
}

using System.Text.Json.Nodes;

namespace Fvrl.Cli.Reports;

/// <summary>An estimate's convergence, its rungs and the spread of its replications.</summary>
internal sealed class EstimateDrawing : IDrawing
{
    // Subtracting from 1 leaves too few digits of a smaller one.
    private const double LeastComplement = 1e-11;

    public string Command => "estimate";

    /// <summary>Draws whatever of these a record has. It serves any command whose answer is an estimate.</summary>
    public static void DrawEstimate(JsonObject record, Page page)
    {
        Curve(record, page);
        TailDrawing.Draw(record, page);
        Convergence(record, page);
        if (record.Items("rungs") is { Length: > 0 } rungs && rungs.Column("log10_flux").Any(double.IsFinite))
        {
            page.Plot(new Plot("Flux at each rung", Scale.Linear("level"), Scale.OfLog10("rate of entrances"))
            {
                Note = "How often the level rises to each rung from below. A sound ladder falls in even steps.",
            }.Dotted("", rungs.Column("level"), rungs.Column("log10_flux")));
        }

        if (record.Items("spread") is { Length: > 1 } spread)
        {
            Scale counts = Scale.Whole("replications") with { From = 0 };
            Scale ratios = Scale.Linear($"replication / {Simulated(record)}");
            page.Plot(new Plot("Spread of the replications", ratios, counts)
            {
                Note = "The interval can be trusted when these lie in one heap around 1, with none far out.",
            }.Histogram("", spread.Select(Report.Number)).Upright(Simulated(record), 1));
        }

        Training(record["training"], page);
    }

    public void Draw(JsonObject record, Page page) => DrawEstimate(record, page);

    private static void Curve(JsonObject record, Page page)
    {
        if (record.Items("chance_by_time") is not { Length: > 0 } curve)
        {
            return;
        }

        double cut = record["plan"].Number("simulated_to");
        Scale time = double.IsFinite(cut) ? Scale.Log("time") : Scale.Linear("time") with { From = 0 };
        Plot plot = new Plot("Chance against time", time, Scale.OfLog10("chance of the goal by then"))
        {
            Note = "The interval is for the last point. Earlier ones come from the same run, and are rougher.",
        }.Dotted("", curve.Column("time"), curve.Column("log10"));
        page.Plot(double.IsFinite(cut) ? plot.Upright("simulated to here", cut) : plot);
    }

    private static void Training(JsonNode? training, Page page)
    {
        const int MostShown = 12;
        if (training is null)
        {
            return;
        }

        JsonNode?[] rounds = training.Items("rounds");
        double[] numbers = [.. rounds.Select((_, index) => index + 1.0)];
        if (rounds.Column("log10").Any(double.IsFinite))
        {
            page.Plot(
                new Plot("Rounds of learning the level", Scale.Whole("round"), Scale.OfLog10("estimate of a trial"))
                {
                    Note = "Each round tries its level in one small run. An estimate that is orders of magnitude too "
                        + "low shows a poor level.",
                }.Dotted("", numbers, rounds.Column("log10")));
        }

        var table = new Table("number of the state", "share of the level's rise");
        foreach (JsonNode? input in training.Items("importance").Take(MostShown))
        {
            table.Add((string?)input?["name"], Plain.Percent(input.Number("share")));
        }

        page.Heading("What the learned level depends on").Table(table);
    }

    private static void Convergence(JsonObject record, Page page)
    {
        // For a probability near 1 it is the complement that was simulated, and that the points are ratios to.
        JsonNode answer = record["complement"] ?? record;
        bool isComplement = answer != record;
        double log10 = answer.Number("log10"), value = answer.Number("estimate");
        JsonNode?[] points = record.Items("convergence");
        if (points.Length == 0 || !double.IsFinite(log10))
        {
            return;
        }

        // In units of a power of ten, the axis is as easy to read at 1e-400 as at 1.
        double power = Math.Abs(log10) < 3 ? 0 : Math.Floor(log10), size = Math.Pow(10, log10 - power);
        double centre = double.CopySign(size, value);
        double lastWidth = Log10(answer["interval"]?[1]) is var top && double.IsFinite(top)
            ? Math.Abs(double.CopySign(Math.Pow(10, top - power), answer["interval"]![1].Number()) - centre)
            : double.NaN;
        double[] counts = [.. points.Column("replications"), record.Number("replications")];
        double[] means = [.. points.Column("ratio").Select(ratio => ratio * centre), centre];
        double[] widths = [.. points.Column("half_width").Select(width => width * size), lastWidth];
        string interval = $"{Plain.Percent(record["settings"].Number("confidence"), 8)} interval";
        string name = Simulated(record);

        // As in the result, the interval of what is never negative is cut at zero.
        bool isSigned = double.IsNegative(value) || answer["interval"]?[0].Number() < 0
            || record.Items("spread").Any(ratio => ratio.Number() < 0);
        double floor = isSigned ? double.NegativeInfinity : 0;
        Plot plot = new Plot(
            "Convergence", Scale.Log("replications"), Scale.Linear(power == 0 ? name : $"{name} / 1e{power}"))
            .Band(
                $"{name} and its {interval}",
                counts,
                means.Zip(widths, (mean, width) => Math.Max(floor, mean - width)),
                means.Zip(widths, (mean, width) => mean + width))
            .Dotted($"{name} and its {interval}", counts, means);
        double exact = isComplement
            ? (1 - record.Number("exact") is > LeastComplement and var rest ? rest / Math.Pow(10, power) : double.NaN)
            : double.CopySign(Math.Pow(10, Log10(record["exact"]) - power), record.Number("exact"));
        page.Plot(double.IsFinite(exact) ? plot.Level("exact", exact) : plot);
    }

    private static string Simulated(JsonObject record) => record["complement"] is null ? "estimate" : "complement";

    private static double Log10(JsonNode? number) => JsonValues.ToFigure(number)?.Log10 ?? double.NaN;
}

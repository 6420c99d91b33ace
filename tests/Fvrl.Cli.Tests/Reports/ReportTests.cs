using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Fvrl.Cli.Commands.Learning;
using Fvrl.Cli.Commands.Verification;
using Fvrl.Cli.Reports;
using Fvrl.Cli.Results;

namespace Fvrl.Cli.Tests.Reports;

public sealed partial class ReportTests : IDisposable
{
    private const string Hostile = "<script>alert(1)</script>";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(
        "estimate queue.toml --set capacity=20 --replications 8",
        "Convergence|Flux at each rung|Spread of the replications")]
    [InlineData("estimate queue.toml --method mc --max-events 1e5", "")]
    [InlineData("exact queue.toml", "")]
    [InlineData("learn loss-network.toml --max-events 3e7", "Path of the thresholds|Path of the cost")]
    [InlineData(
        "evaluate rare-event-chain.toml",
        "Learning along one path|Sampling of rare events|Value of each state|Convergence|Spread of the replications")]
    public void A_report_has_its_plots_and_the_command_that_repeats_it(string job, string plots)
    {
        string[] words = job.Split(' ');
        ToolRun run = Fv.Run([words[0], Fv.Example(words[1]), .. words[2..], "--report", scratch["r.html"]]);
        Assert.True(run.Code is 0 or 3, run.Error);
        string html = File.ReadAllText(scratch["r.html"]);
        Assert.Equal(plots, string.Join('|', Caption().Matches(html).Select(match => match.Groups[1].Value)));
        Assert.Matches($"<pre>fvrl {words[0]} .*{words[1]}(&#39;)? ?{string.Join(' ', words[2..])}</pre>", html);
        AssertSealed(html);
    }

    [Fact]
    public void A_name_from_a_model_file_stays_text()
    {
        Fv.Run(
            "exact",
            Fv.Example("loss-network.toml"),
            "--set",
            $"class.1.name={Hostile}",
            "--report",
            scratch["r.html"]).Expect(0);
        string html = File.ReadAllText(scratch["r.html"]);
        Assert.Contains("name = &lt;script&gt;alert(1)&lt;/script&gt;", html, StringComparison.Ordinal);
        AssertSealed(html);
    }

    [Fact]
    public void Every_kind_of_mark_is_drawn_and_text_stays_text()
    {
        double[] x = [1, 2, 3, 4], y = [1e-9, 1e-6, 0, 1e-2], sample = [1, 2, 2.5, 3, 3.2, 4, 12];
        var table = new Table(Hostile, "value").Add("=1+1", 2);
        string html = new Page(Hostile)
            .Heading(Hostile).Text(Hostile).Warning(Hostile).Code(Hostile).Table(table).Download(Hostile, table)
            .Plot(new Plot(Hostile, Scale.Whole(Hostile), Scale.Auto("x_{1}\u001B\uFFFE")) { Note = Hostile }
                .Band("band", x, y.Select(value => value - 1e-7), y.Select(value => (10 * value) + 1e-8))
                .Intervals(Hostile, x, y.Select(value => value / 3), y.Select(value => (3 * value) + 1e-8))
                .Dashes("dashes", x, [1e-8, double.NaN, 1e-4, 1e-3]).Level("level", 1e-5).Upright("upright", 2.5))
            .Plot(new Plot("Boxes", Scale.Categories("method", Hostile, "b"), Scale.Linear("error"))
                .Box("one", 0, sample).Box("two", 0, sample[..4]).Box("one", 1, [5]).Box("two", 1, []))
            .Plot(new Plot("Bars", Scale.Whole("n"), Scale.Log("chance")).Bars("a", x, y).Bars("b", x, y.Reverse()))
            .Plot(new Plot("Heat", Scale.Whole("a"), Scale.Whole("b"))
                .HeatMap(Scale.Auto("cost"), [0, 0, 1, 1], [0, 1, 0, 1], [1, 30, 1e3, double.NaN])
                .Dotted("path", [1, 0], [0, 1]))
            .Plot(new Plot("Tiny", Scale.Log("n"), Scale.OfLog10("chance")).Line("", [10, 40], [-5, -500]))
            .Plot(new Plot("Empty", Scale.Log("n"), Scale.Auto("chance")).Line("", [], []))
            .ToHtml();
        AssertSealed(html);
        string[][] texts =
            [.. Drawings(html).Select(svg => svg.Descendants("text").Select(text => text.Value).ToArray())];
        Assert.Equal(6, texts.Length);
        Assert.Superset(new HashSet<string> { Hostile, "x_\u200B{1}\\u001B?", "1e-6" }, texts[0].ToHashSet());
        Assert.Contains(Hostile, texts[1]);
        Assert.Contains("100", texts[3]);
        Assert.Contains("1e-400", texts[4]);
        Assert.Distinct(Drawings(html).Descendants().Attributes("id").Select(id => id.Value));
    }

    [Fact]
    public void A_probability_near_one_converges_as_its_complement()
    {
        string html = Draw(new EstimateDrawing(), """
            { "estimate": 0.999998, "log10": -8.7e-7, "interval": [0.9999978, 0.9999982], "exact": 0.9999979,
              "complement": { "estimate": 2e-6, "log10": -5.69897, "interval": [1.8e-6, 2.2e-6] },
              "replications": 32, "settings": { "confidence": 0.95 },
              "convergence": [{ "replications": 4, "ratio": 1.2, "half_width": 0.3 }] }
            """);
        XElement drawing = Assert.Single(Drawings(html));
        Assert.Contains("complement / 1e-6", drawing.Descendants("text").Select(text => text.Value));
        Assert.InRange(TickValues(drawing).Min(), 1.8, 2);
        Assert.Contains("</i>exact", html, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(-0.5, true)]
    public void An_interval_goes_below_zero_only_if_a_replication_does(double least, bool goesBelow)
    {
        string html = Draw(new EstimateDrawing(), $$"""
            { "estimate": 2, "log10": 0.30103, "interval": [1, 3], "spread": [{{JsonValue.Create(least)}}, 1.5],
              "replications": 32, "settings": { "confidence": 0.95 },
              "convergence": [{ "replications": 4, "ratio": 1, "half_width": 3 }] }
            """);
        Assert.Equal(goesBelow, TickValues(Drawings(html).First()).Min() < 0);
    }

    [Fact]
    public void What_has_no_data_gets_no_plot_and_no_legend()
    {
        Assert.Empty(Drawings(Draw(new LearnDrawing(), """{ "path": [{ "step": 0, "theta": [17], "cost": 1 }] }""")));
        string html = Draw(new VerifyDrawing(), """
            { "confidence": 0.95,
              "checks": [{ "verdict": "pass", "coverage": 1, "trials": [{ "low": -1, "high": 2 }] }] }
            """);
        Assert.Equal(
            ["Coverage", "Intervals around the exact value"],
            Caption().Matches(html).Select(match => match.Groups[1].Value));
        Assert.DoesNotContain("misses", html, StringComparison.Ordinal);
    }

    [Fact]
    public void A_slight_bias_is_drawn_against_what_chance_allows()
    {
        string html = Draw(new VerifyDrawing(), """{ "checks": [{ "verdict": "pass", "z": -0.1 }] }""");
        Assert.Equal(-3, TickValues(Assert.Single(Drawings(html))).Min());
    }

    [Fact]
    public void A_number_in_a_table_is_not_broken_at_its_exponent() => Assert.Contains(
        "<td><span class=\"whole\">1.4e-7</span></td>",
        new Page("").Table(new Table("value").Add(1.4e-7)).ToHtml(),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("size queue.toml --vary capacity=1:200 --at-most 1e-12", "The run varies capacity.")]
    [InlineData("exact queue.toml --set capacity=[10,20]", "The run varies capacity.")]
    [InlineData("exact rare-event-chain.toml", @"Made by fvrl [\d.]+</p>")]
    public void A_report_says_what_its_settings_and_model_are(string job, string expected)
    {
        string[] words = job.Split(' ');
        Fv.Run([words[0], Fv.Example(words[1]), .. words[2..], "--report", scratch["r.html"]]).Expect(0);
        Assert.Matches(expected, File.ReadAllText(scratch["r.html"]));
    }

    private static string Draw(IDrawing drawing, string record)
    {
        var page = new Page("");
        drawing.Draw(JsonNode.Parse(record)!.AsObject(), page);
        return page.ToHtml();
    }

    private static IEnumerable<double> TickValues(XElement drawing) => drawing.Descendants("text")
        .Select(text => double.TryParse(text.Value, CultureInfo.InvariantCulture, out double tick) ? tick : double.NaN)
        .Where(double.IsFinite);

    private static IEnumerable<XElement> Drawings(string html) =>
        Svg().Matches(html).Select(match => XElement.Parse(match.Value));

    private static void AssertSealed(string html)
    {
        Assert.DoesNotMatch("<script|https?:|src=|NaN|Infinity|href=\"(?!data:)", Base64().Replace(html, ""));
        Assert.All(Drawings(html), svg => Assert.NotEmpty(svg.Descendants("text")));
    }

    [GeneratedRegex("<figcaption[^>]*>([^<]*)")]
    private static partial Regex Caption();

    [GeneratedRegex("<svg.*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Svg();

    [GeneratedRegex(@"base64,[\w+/=]*|fvrl \w+ \S+")]
    private static partial Regex Base64();
}

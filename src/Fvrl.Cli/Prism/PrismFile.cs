using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Fvrl.Prism;

namespace Fvrl.Cli.Prism;

/// <summary>A file in the PRISM language, with the property that is asked of it.</summary>
internal sealed class PrismFile(string name, PrismModel model, string? property) : ModelFile, IEstimable
{
    private const string All = "all";

    private static readonly Option<string?> Property = Options.Text(
        "--property", "TEXT",
        "For PRISM models: a property such as S=? [ condition ] or P=? [ F<=T goal ], a name or number in the property "
        + "file, or all.");

    private static readonly Option<string?> Properties =
        Options.Text("--properties", "FILE", "For PRISM models: a property file.");

    private static readonly Argument<string?> PropertiesArgument = new("PROPERTIES")
    {
        Description = "For PRISM models: a property file, as with --properties.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public override string Title =>
        $"{name}: {(model.IsContinuous ? "CTMC" : "DTMC")} with {model.Variables.Count} "
        + $"variable{(model.Variables.Count == 1 ? "" : "s")}";

    public override string[] Commands => ["estimate", "exact"];

    public override IReadOnlyList<RowProperty> RowProperties =>
        property == All || (property is null && !model.HasDefaultProperty)
            ? [.. model.Properties.Select((text, index) => new RowProperty($"{index + 1}", text))]
            : [];

    public Estimand Ask(Invocation call)
    {
        PrismQuery query = model.Query(call.Row?.Property?.Selector ?? property);
        call.Settings["property"] = query.Text;
        Estimand solved =
            query.IsLongRun ? new PrismSolution(query, call).Estimand : new PathSolution(query, call).Estimand;
        return PrismEstimate.Ask(query, call.Command.Name == "exact" ? null : call.Get(LevelInput.Option))
            with
        { Exact = solved.Exact, CheapExact = solved.CheapExact, AnnotateExact = solved.Annotate };
    }

    private sealed class Reader : IModelFormat
    {
        public string[] Extensions => [".sm", ".pm", ".prism", ".nm"];

        public IEnumerable<Symbol> Symbols => [PropertiesArgument, Property, Properties, LevelInput.Option];

        // A module ends in it, or its first line of code begins with a word of PRISM's, and not as a TOML key would.
        public bool Recognises(string text)
        {
            string[] code = [.. text.Split('\n', StringSplitOptions.TrimEntries)
                .Where(line => line is not ([] or ['/', '/', ..] or ['#', ..]))];
            return Array.Exists(code, line => line.StartsWith("endmodule", StringComparison.Ordinal)) || Regex.IsMatch(
                code.FirstOrDefault(""),
                "^(ctmc|dtmc|mdp|pomdp|pta|popta|smg|probabilistic|stochastic|nondeterministic"
                + @"|module|const|rate|prob|formula|global|label|rewards|init|system)\b(?!\s*[=.-])");
        }

        public ModelBuilder Open(SourceText source, Invocation call)
        {
            (string? property, string? path) = (call.Peek(Property), call.Peek(Properties));
            if (call.Get(PropertiesArgument) is { } second)
            {
                path = path is null ? second : throw new InputException("Two property files are given. Give one.");
            }

            if (path is null && property is not null && !property.Contains('[', StringComparison.Ordinal))
            {
                path = property == SourceText.StandardInput || File.Exists(property)
                    ? property
                    : throw new InputException(
                        $"--property is {Plain.Quote(property)}, which is not a property such as 'S=? [ condition ]'. "
                        + "If it is the name of one, give its file with --properties FILE.");
                property = null;
            }

            SourceText? properties = path is null ? null : call.ReadText(path);
            var options = new PrismOptions
            {
                FileName = source.Path,
                Properties = properties?.Text,
                PropertiesFileName = path ?? "",
            };
            (PrismModel Model, string[] Given)? first = null;
            return overrides =>
            {
                var constants = new SortedDictionary<string, string>(StringComparer.Ordinal);
                foreach (Override given in overrides)
                {
                    constants[given.Key] = given.Value;
                }

                // A model keeps the constants that it was given, so it serves again only where they are all replaced.
                PrismModel model = first is var (parsed, names) && Array.TrueForAll(names, constants.ContainsKey)
                    ? parsed.With(constants)
                    : PrismModel.Parse(source.Text, options with { Constants = constants });
                first ??= (model, [.. constants.Keys]);
                return new PrismFile(Path.GetFileName(source.Path), model, property)
                {
                    Description = Describe(model, source, constants, properties),
                };
            };
        }

        private static JsonObject Describe(
            PrismModel model, SourceText source, SortedDictionary<string, string> constants, SourceText? properties)
        {
            var description = new JsonObject
            {
                ["kind"] = "prism",
                ["type"] = model.IsContinuous ? "ctmc" : "dtmc",
                ["file"] = Path.GetFileName(source.Path),
                ["sha256"] = Digest(source),
                ["constants"] = ResultJson.From(constants),
            };
            if (properties is not null)
            {
                description["properties"] = Path.GetFileName(properties.Path);
                description["properties_sha256"] = Digest(properties);
            }

            return description;
        }

        private static string Digest(SourceText source) =>
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(source.Text.TrimEnd())));
    }
}

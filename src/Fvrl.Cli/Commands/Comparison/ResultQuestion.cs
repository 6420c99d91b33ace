using System.Text.Json.Nodes;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>
/// The question that a result answers, apart from the method, seed, precision and budget that answered it.
/// </summary>
internal static class ResultQuestion
{
    // Other programs may print a number with 15 digits only.
    private const double Rounding = 1e-14;
    private static readonly string[] Asking =
        ["measure", "longer_than", "quantile", "class", "station", "property", "barrier", "budget", "copies", "restart",
            "theta", "time"];

    // A PRISM model is known by its digest, and its property by its text, wherever they were kept.
    private static readonly string[] Whereabouts = ["file", "properties", "properties_sha256"];

    /// <summary>Throws unless the two results answer one question.</summary>
    public static void RequireSame(ResultFile old, ResultFile now)
    {
        if (JsonValues.Difference(Of(old), Of(now), Rounding, sharedOnly: false) is { } mismatch)
        {
            throw new InputException(
                $"{old.Path} and {now.Path} answer different questions: {mismatch}. Compare like with like.");
        }
    }

    private static JsonObject Of(ResultFile file)
    {
        JsonObject settings = file.Settings;
        JsonNode? model = file.Fields["model"]?.DeepClone();
        string? kind = JsonValues.Text((model as JsonObject)?["kind"]);
        Array.ForEach(Whereabouts, key => (model as JsonObject)?.Remove(key));
        bool IsSet(string flag) => settings[flag]?.ToJsonString() == "true";
        string quantity = file.Command switch
        {
            "learn" => "the best policy",
            "exact" when IsSet("optimum") => "the best policy",
            "exact" when IsSet("qsd") => "the quasi-stationary law",
            "exact" or "estimate" or "evaluate" or "explore" => "a value",
            var other => $"that of fvrl {other}",
        };
        var topic = new JsonObject { ["the quantity"] = quantity, ["model"] = model };

        // Exploring a queue is one more way to estimate its blocking.
        if (file.Command == "explore" && kind == "queue")
        {
            topic["measure"] = "blocking";
            return topic;
        }

        foreach (string name in quantity == "the best policy"
            ? []
            : IsSet("qsd") ? Asking.Append("absorption") : Asking)
        {
            topic[name] = JsonValues.Text(settings[name]) switch
            {
                null => settings[name]?.DeepClone(),
                "none" => null,
                var text => (JsonNode)string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))),
            };
        }

        // A sweep's headline is for the number of copies that it chose.
        topic["copies"] ??= file.Command == "explore" ? file.Fields["copies"]?.DeepClone() : null;
        return topic;
    }
}

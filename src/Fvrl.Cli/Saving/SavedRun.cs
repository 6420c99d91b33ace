using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Saving;

/// <summary>
/// What a checkpoint or a share holds: the state of the work, the job that it belongs to (command, model and settings),
/// and a checksum of it all.
/// </summary>
internal sealed class SavedRun
{
    public const int MostMegabytes = 512;

    private const string Checksum = "checksum", Defaults = "defaults";
    private readonly JsonObject content;
    private readonly string path;

    private SavedRun(string path, JsonObject content) => (this.path, this.content) = (path, content);

    public JsonNode? this[string name] => content[name];

    public JsonNode? Job => content["job"];

    /// <summary>The job that a call asks for, without the settings that may change between its attempts.</summary>
    public static JsonObject Describe(Invocation call, IEnumerable<string> freeSettings)
    {
        JsonObject settings = call.Settings.DeepClone().AsObject();
        foreach (string name in freeSettings)
        {
            settings.Remove(name);
        }

        return new JsonObject
        {
            ["command"] = call.Command.Name,
            ["model"] = call.Model?.DeepClone(),
            ["settings"] = settings,
            [Defaults] = ResultJson.From(call.Defaults.Order(StringComparer.Ordinal)),
        };
    }

    /// <summary>Completes the content of a saved run.</summary>
    public static JsonObject Seal(JsonObject content)
    {
        content[Checksum] = Digest(content.ToJsonString());
        return content;
    }

    /// <summary>Reads the saved run that a file holds under <paramref name="kind"/>, and checks its seal.</summary>
    public static SavedRun Read(SourceText source, string kind)
    {
        (string path, string text) = source;
        SavedRun saved;
        try
        {
            JsonNode? root =
                JsonNode.Parse(text, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false });
            saved = new SavedRun(path, (root as JsonObject)?[kind] as JsonObject ?? throw new InputException(
                new Place(path),
                $"This is not a {kind}, which --{(kind == "share" ? "shard" : kind)} makes. It was left untouched."));
            saved.content.Remove(Checksum, out JsonNode? sum);
            if (sum?.ToString() != Digest(saved.content.ToJsonString()))
            {
                throw saved.Refusal(
                    $"The {kind} is damaged, or another program has rewritten it: its checksum does not match.");
            }
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw new InputException(
                new Place(path), $"The file is damaged, or is not a {kind}. It was left untouched.");
        }

        return saved;
    }

    public static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>Throws, naming the first thing that differs, unless the run belongs to this job.</summary>
    /// <param name="job">The job.</param>
    /// <param name="owner">Whose job that is, such as "this run".</param>
    public void CheckJob(JsonNode? job, string owner)
    {
        foreach (string part in (string[])["command", "model", "settings"])
        {
            foreach ((string key, JsonNode? here, JsonNode? there) in Differences(part, Job?[part], job?[part]))
            {
                // A key that one build does not know, and the other has left at its default, is no difference.
                if ((here is null && IsDefault(job, key)) || (there is null && IsDefault(Job, key)))
                {
                    continue;
                }

                string name = key[(key.IndexOf('.', StringComparison.Ordinal) + 1)..];
                string words = part == "settings" ? "other settings" : $"another {part}";
                throw Refusal($"It is from {words}: its {name} is {Show(here)}, and that of {owner} is {Show(there)}.");
            }
        }
    }

    public InputException Refusal(string cause) => new(new Place(path), $"{cause} The file was left untouched.");

    private static string Show(JsonNode? value) => value is null ? "not set" : Plain.Shorten(value.ToJsonString(), 70);

    private static bool IsDefault(JsonNode? job, string key) =>
        (job?[Defaults] as JsonArray)?.Any(name => name?.ToString() == key) == true;

    private static IEnumerable<(string Key, JsonNode? Here, JsonNode? There)> Differences(
        string key, JsonNode? here, JsonNode? there) => (here, there) switch
        {
            _ when here?.ToJsonString() == there?.ToJsonString() => [],
            (JsonObject a, JsonObject b) =>
                a.Concat(b).SelectMany(pair => Differences($"{key}.{pair.Key}", a[pair.Key], b[pair.Key])),
            (JsonArray a, JsonArray b) when a.Count == b.Count =>
                a.SelectMany((item, index) => Differences($"{key}.{index + 1}", item, b[index])),
            _ => [(key, here, there)],
        };
}

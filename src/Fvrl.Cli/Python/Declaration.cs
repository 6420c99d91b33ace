using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fvrl.Cli.Python;

/// <summary>
/// What a worker says of its model once it has loaded it. docs/reference/workers.md gives the fields.
/// </summary>
internal sealed record Declaration
{
    private const int KnownProtocol = 1;

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(allowIntegerValues: false) },
    };

    public required int Protocol { get; init; }

    public Dictionary<string, Constant> Constants { get; init; } = [];

    public bool Level { get; init; }

    public bool Goal { get; init; }

    public bool Vectorised { get; init; } = true;

    public bool DurationsAreMeans { get; init; }

    public bool Tails { get; init; }

    public string? ImportsSha256 { get; init; }

    /// <summary>The columns that follow a state's own in a reply.</summary>
    public int Marks => (Level ? 1 : 0) + (Goal ? 1 : 0);

    public static Declaration Parse(string json, Place place)
    {
        Declaration? read;
        try
        {
            read = JsonSerializer.Deserialize<Declaration>(json, Format);
        }
        catch (JsonException exception)
        {
            throw new InputException(place, $"The worker's declaration is not valid: {exception.Message}");
        }

        return read is { Protocol: KnownProtocol } && !read.Constants.ContainsValue(null!)
            ? read
            : throw new InputException(place, $"The worker does not speak protocol {KnownProtocol}.");
    }

    /// <summary>Every constant's value, as text in one spelling: the last override's, or else its default.</summary>
    public SortedDictionary<string, string> Resolve(IReadOnlyList<Override> overrides, Place place)
    {
        var values = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (Override given in overrides.Reverse().DistinctBy(each => Find(each.Key) ?? each.Key))
        {
            string name = Find(given.Key) ?? throw new InputException(
                given.Place,
                $"The model has no constant {Plain.Quote(given.Key)}." + (Constants.Count > 0
                    ? Spelling.Advise(given.Key, Constants.Keys)
                    : " Its constants are the keywords of its functions, as in step(state, random, *, load=0.7)."));
            values[name] = Constants[name].Read(name, given.Value, given.Place);
        }

        foreach ((string name, Constant constant) in Constants.Where(each => !values.ContainsKey(each.Key)))
        {
            values[name] = constant.Default is { } text
                ? constant.Type == ConstantType.Text ? text : constant.Read(name, text, place)
                : throw new InputException(place, $"The constant {name} has no default. Give --set {name}=VALUE.");
        }

        return values;
    }

    /// <summary>The constant that a key means, if any. Letter case matters only where it tells two apart.</summary>
    public string? Find(string key) => Constants.ContainsKey(key) ? key
        : Constants.Keys.Where(name => Spelling.Fold(name) == Spelling.Fold(key)).ToArray() is [var only] ? only
        : null;
}

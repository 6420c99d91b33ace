namespace Fvrl.Models.Recipes;

/// <summary>A corner of a rising broken line.</summary>
internal readonly record struct Knot(float From, float To);

/// <summary>One candidate for a level: a network of some features, or else their sum.</summary>
/// <param name="Features">See <see cref="FeatureRows"/>.</param>
internal sealed record LevelPart(int[] Features)
{
    /// <summary>−1 if the sum is to fall.</summary>
    public float Sign { get; init; } = 1;

    public ValueNetwork? Network { get; init; }

    /// <summary>From its own values to the scale that it shares with other parts; empty where it is alone.</summary>
    public Knot[] Map { get; init; } = [];

    /// <summary>Whether it is one of the levels that the model itself has.</summary>
    public bool IsOfModel() => Network is null && Features is [< 0];

    /// <summary>
    /// A value on the shared scale. Below the first knot the part does not count, and past the last it is flat.
    /// </summary>
    public double Mapped(float value) => Array.FindLastIndex(Map, knot => knot.From <= value) switch
    {
        < 0 => double.NegativeInfinity,
        var k when k == Map.Length - 1 => Map[k].To,
        var k => double.Lerp(Map[k].To, Map[k + 1].To, (value - Map[k].From) / (Map[k + 1].From - Map[k].From)),
    };

    public Level Alone(Model model) => new LevelRecipe([this]).Build(model);

    public string Describe(Model model)
    {
        const int MostNamed = 8;
        string sum = Features.Length > MostNamed
            ? "the sum of the state's numbers"
            : string.Join(" + ", Features.Select(feature => FeatureRows.NameOf(model, feature)));
        return Network is not null ? "learned" : Sign > 0 ? sum : Features.Length > 1 ? $"-({sum})" : $"-{sum}";
    }
}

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

    /// <summary>For a follower: from its own values to the lead's. Below the first knot it does not count.</summary>
    public Knot[] Map { get; init; } = [];

    /// <summary>Whether it is one of the levels that the model itself has.</summary>
    public bool IsOfModel() => Network is null && Features is [< 0];

    public Level Alone(Model model) => new LevelRecipe([this]).Build(model);

    public string Describe(Model model)
    {
        string sum = string.Join(" + ", Features.Select(feature => FeatureRows.NameOf(model, feature)));
        return Network is not null ? "learned" : Sign > 0 ? sum : Features.Length > 1 ? $"-({sum})" : $"-{sum}";
    }
}

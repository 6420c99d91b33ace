namespace Fvrl.Cli.Reports;

/// <summary>One axis of a <see cref="Plot"/>.</summary>
internal sealed record Scale
{
    private Scale(string title, ScaleKind kind) => (Title, Kind) = (title, kind);

    public string Title { get; }

    public ScaleKind Kind { get; private init; }

    /// <summary>Where the axis starts, in the data's own terms. By default, just below the data.</summary>
    public double? From { get; init; }

    /// <summary>Where the axis ends. By default, just above the data.</summary>
    public double? To { get; init; }

    /// <summary>Values that the axis spans even if the data do not, so that a small scatter looks small.</summary>
    public IReadOnlyList<double> Spans { get; init; } = [];

    /// <summary>What stands at 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string> Names { get; private init; } = [];

    public static Scale Linear(string title) => new(title, ScaleKind.Linear);

    /// <summary>Linear, with ticks at whole numbers only.</summary>
    public static Scale Whole(string title) => new(title, ScaleKind.Whole);

    /// <summary>
    /// Logarithmic. Values that are not positive are left out, and a band that reaches them runs off the edge.
    /// </summary>
    public static Scale Log(string title) => new(title, ScaleKind.Log);

    /// <summary>Logarithmic, for data given as decimal logarithms: this reaches below 1e-308.</summary>
    public static Scale OfLog10(string title) => new(title, ScaleKind.OfLog10);

    /// <summary>Logarithmic if the data are positive and span two decades, and otherwise linear.</summary>
    public static Scale Auto(string title) => new(title, ScaleKind.Auto);

    public static Scale Categories(string title, params IEnumerable<string> names) =>
        new(title, ScaleKind.Whole) { Names = [.. names] };

    /// <summary>The scale that suits these data.</summary>
    public Scale Settle(IEnumerable<double> data)
    {
        double[] values = Kind == ScaleKind.Auto ? [.. data.Where(double.IsFinite)] : [];
        return values.Length > 0 && values.Min() > 0 && values.Max() >= 100 * values.Min()
            ? this with { Kind = ScaleKind.Log }
            : this;
    }

    /// <summary>Where a value is drawn. Not finite if it cannot be.</summary>
    public double Place(double value) => Kind == ScaleKind.Log ? Math.Log10(value < 0 ? 0 : value) : value;
}

internal enum ScaleKind
{
    Linear,
    Whole,
    Log,
    OfLog10,
    Auto,
}

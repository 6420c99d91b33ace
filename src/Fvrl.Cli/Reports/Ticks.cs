using System.Globalization;

namespace Fvrl.Cli.Reports;

/// <summary>An axis's range and labelled ticks, in drawn units: decimal logarithms, for a logarithmic one.</summary>
internal sealed class Ticks
{
    private const double MostTicks = 8;
    private readonly Scale scale;

    /// <param name="scale">A settled scale.</param>
    /// <param name="places">Where everything on the axis is drawn.</param>
    /// <param name="margin">The share of the range to leave free at each end.</param>
    public Ticks(Scale scale, IEnumerable<double> places, double margin)
    {
        this.scale = scale;
        double[] named = scale.Names.Count > 0 ? [-0.4, scale.Names.Count - 0.6] : [];
        double[] finite =
            [.. places.Concat(named).Concat(scale.Spans.Select(scale.Place)).Where(double.IsFinite).DefaultIfEmpty(0)];
        (double least, double most) = (finite.Min(), finite.Max());
        double room = most - least > 1e-12 * Math.Abs(most) ? margin * (most - least)
            : IsLogarithmic ? 0.3
            : most == 0 || scale.Kind == ScaleKind.Whole ? 1
            : 0.1 * Math.Abs(most);
        From = scale.From is { } from ? scale.Place(from) : least - room;
        To = Math.Max(scale.To is { } to ? scale.Place(to) : most + room, From + room);
    }

    public double From { get; }

    public double To { get; }

    public string Title => scale.Title;

    public bool IsLogarithmic => scale.Kind is ScaleKind.Log or ScaleKind.OfLog10;

    public List<double> Places()
    {
        double span = To - From;
        if (!IsLogarithmic || span > 2.5)
        {
            return Round(
                From, To, IsLogarithmic || scale.Kind == ScaleKind.Whole, scale.Names.Count > 0 ? 30 : MostTicks);
        }

        // Over a short range, round numbers within each decade.
        double decade = Math.Floor(From);
        IEnumerable<double> multiples = span > 0.8
            ? [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000]
            : Round(Math.Pow(10, From - decade), Math.Pow(10, To - decade), isWhole: false, MostTicks);
        return [.. multiples.Select(multiple => decade + Math.Log10(multiple))
            .Where(place => place >= From && place <= To)];
    }

    public string Label(double place)
    {
        if (scale.Names.Count > 0)
        {
            return Plain.Shorten(scale.Names.ElementAtOrDefault((int)Math.Round(place)) ?? "", 30);
        }

        double size = IsLogarithmic ? Math.Pow(10, place) : Math.Max(Math.Abs(From), Math.Abs(To));
        double value = IsLogarithmic ? size : place;
        return IsLogarithmic && Math.Abs(place) > 300 ? Figure.FromLog10(place).ToString(8)
            : value != 0 && size is < 1e-3 or >= 1e5 ? value.ToString("0.#########e0", CultureInfo.InvariantCulture)
            : Plain.Number(value, 10);
    }

    private static List<double> Round(double from, double to, bool isWhole, double most)
    {
        double rough = Math.Max((to - from) / most, isWhole ? 1 : 0),
            unit = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
        double first = Math.Ceiling(from / step);
        return [.. Enumerable.Range(0, (int)most + 1)
            .Select(index => (first + index) * step)
            .Where(place => place <= to)];
    }
}

using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Fvrl.Cli.Reports;

/// <summary>Puts axes around drawn series, and writes them as an SVG element for a page.</summary>
internal static class Canvas
{
    private const int Width = 760, Height = 380;

    // About so many characters fit along the foot, side by side.
    private const int CharactersAcross = 95;

    // Text is measured as Helvetica, so it is shown in the faces that have its widths.
    private const string Font = "Helvetica, Arial, Liberation Sans, sans-serif";

    public static string ToSvg(Ticks across, Ticks up, Ticks? heat, IEnumerable<Series> series, string id)
    {
        var model = new PlotModel
        {
            DefaultFont = Font,
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(0, 12, 30, 4),
        };
        model.Axes.Add(
            Fit(
                new TickedAxis(across) { Position = AxisPosition.Bottom, Angle = IsCrowded(across) ? -40 : 0 },
                across));
        model.Axes.Add(Fit(new TickedAxis(up) { Position = AxisPosition.Left }, up));
        if (heat is not null)
        {
            model.Axes.Add(
                Fit(new ColourAxis(heat) { Position = AxisPosition.Right, Palette = OxyPalettes.Viridis(64) }, heat));
        }

        foreach (Series one in series)
        {
            model.Series.Add(one);
        }

        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        };
        string svg = exporter.ExportToString(model);
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException(fault.Message, fault);
        }

        // The exporter numbers clipping paths afresh in each drawing, but a page has one space of names.
        return $"<svg role=\"img\" aria-labelledby=\"{id}\" viewBox=\"0 0 {Width} {Height}\">"
            + svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
                .Replace("<clipPath id=\"", $"<clipPath id=\"{id}-", StringComparison.Ordinal)
                .Replace("clip-path=\"url(#", $"clip-path=\"url(#{id}-", StringComparison.Ordinal);
    }

    private static bool IsCrowded(Ticks ticks) =>
        ticks.Places() is { Count: > 0 } places
        && places.Count * (places.Max(place => ticks.Label(place).Length) + 1) > CharactersAcross;

    private static Axis Fit(Axis axis, Ticks ticks)
    {
        (axis.Minimum, axis.Maximum, axis.Title) = (ticks.From, ticks.To, Literal(ticks.Title));
        axis.LabelFormatter = place => Literal(ticks.Label(place));

        // Browsers set upright text a line further to the right than the exporter expects.
        axis.AxisTitleDistance = axis.Position == AxisPosition.Bottom ? 10 : 26;
        (axis.TicklineColor, axis.ClipTitle) = (OxyColors.Gray, false);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) =
            (axis is TickedAxis ? LineStyle.Solid : LineStyle.None, OxyColor.Parse("#e8e8e8"));
        return axis;
    }

    // OxyPlot reads ^{ and _{ as markup, which a zero-width space undoes, and XML cannot hold every character.
    private static string Literal(string text) => string.Concat(Plain.Text(text).EnumerateRunes()
        .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? "?"
            : rune.Value == '{' ? "\u200B{"
            : rune.ToString()));

    private sealed class TickedAxis(Ticks ticks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks.Places(), ticks.Places(), []);
    }

    private sealed class ColourAxis(Ticks ticks) : LinearColorAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks.Places(), ticks.Places(), []);
    }
}

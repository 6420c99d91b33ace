using System.Text.Json.Nodes;
using Fvrl.Decisions;
using Fvrl.Models;

namespace Fvrl.Cli.Rows;

/// <summary>The points that --set and --const ask for, with the last key changing fastest.</summary>
internal sealed class Grid
{
    // A model that is refused at so many points, spread over the grid, is taken to be wrong at all of them.
    private const int PointsTried = 64;

    private readonly ModelSource source;

    public Grid(ModelSource source)
    {
        this.source = source;
        Axes = [.. source.Given.Select(SweptKey.Of).OfType<SweptKey>()];
        CheckSize(1);
        Sample = FirstValid();

        // A list is the value itself where the model keeps a list, as it does for a route.
        if (Axes.RemoveAll(axis => !SweptKey.IsRange(axis.Source) && HoldsList(Sample.Description, axis.Key)) > 0)
        {
            Sample = FirstValid();
        }
    }

    public List<SweptKey> Axes { get; }

    /// <summary>The model at one point, which stands for all in the result.</summary>
    public ModelFile Sample { get; }

    public int Count => Axes.Aggregate(1, (count, axis) => count * axis.Values.Length);

    public Override[] this[int point] => [.. Axes.Select((axis, index) => axis.At(Place(point, index)))];

    /// <summary>The latest earlier point that is one step away, or null for the first.</summary>
    public int? Before(int point) => Enumerable.Range(0, Axes.Count).Reverse()
        .Where(axis => Place(point, axis) > 0)
        .Select(axis => (int?)(point - Stride(axis)))
        .FirstOrDefault();

    /// <summary>Refuses a grid that would make too many rows, with so many at each point.</summary>
    public void CheckSize(int rowsAtEach)
    {
        double rows = Axes.Aggregate((double)rowsAtEach, (count, axis) => count * axis.Values.Length);
        if (rows > Sweep.MostPoints)
        {
            string factors = string.Join(" x ", Axes.Select(axis => $"{axis.Values.Length:N0} of {axis.Key}"));
            factors += rowsAtEach > 1 ? ", for each property" : "";
            throw new InputException(
                $"The grid has {Plain.Number(rows, 9)} points ({factors}); "
                + $"the limit is {Sweep.MostPoints:N0}. Take longer steps, as in FROM:STEP:TO.");
        }
    }

    private static bool HoldsList(JsonNode? node, string key) => node switch
    {
        JsonObject keys => keys[Spelling.Fold(key.Split('.')[^1])] is JsonArray
            || keys.Any(pair => HoldsList(pair.Value, key)),
        JsonArray items => items.Any(item => HoldsList(item, key)),
        _ => false,
    };

    private int Stride(int axis) => Axes.Skip(axis + 1).Aggregate(1, (count, later) => count * later.Values.Length);

    private int Place(int point, int axis) => point / Stride(axis) % Axes[axis].Values.Length;

    private ModelFile FirstValid()
    {
        Exception? first = null;
        int tries = Math.Min(Count, PointsTried);
        for (int turn = 0; turn < tries; turn++)
        {
            try
            {
                return source.With(this[turn * (Count - 1) / Math.Max(1, tries - 1)]);
            }
            catch (Exception exception) when (exception is InputException or ModelException)
            {
                first ??= exception;
            }
        }

        throw first!;
    }
}

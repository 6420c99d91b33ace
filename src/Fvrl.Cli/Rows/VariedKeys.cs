using Fvrl.Decisions;
using Fvrl.Models;

namespace Fvrl.Cli.Rows;

/// <summary>
/// The ranges that --vary gives. A key is whole if the model refuses a value between two whole ones, which serves for
/// every language of models.
/// </summary>
internal sealed class VariedKeys
{
    private const string Form = "KEY=LOW:HIGH, as in servers=1:50";

    // A model that is refused at so many points, spread over the ranges, is taken to be wrong at all of them.
    private const int PointsTried = 24;

    private readonly Override[] keys;
    private readonly ModelSource source;
    private readonly (double Low, double High)[] ends;

    public VariedKeys(Override[] keys, ModelSource source)
    {
        (this.keys, this.source, ends) = (keys, source, Array.ConvertAll(keys, Ends));
        if (keys.Length > Optimiser.MostConstants)
        {
            throw new InputException($"--vary names {keys.Length} keys; the limit is {Optimiser.MostConstants}.");
        }

        if (keys.GroupBy(key => key.Key).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException(
                twice.Last().Place, $"{Plain.Quote(twice.Key)} is varied twice. Give it one range.");
        }

        (double[] valid, Sample) = FirstValid();
        Ranges = [.. keys.Select((_, index) => Range(index, IsWhole(valid, index)))];
    }

    public ModelFile Sample { get; }

    public ConstantRange[] Ranges { get; }

    public Override[] At(double[] values) =>
        [.. keys.Zip(values, (key, value) => key with { Value = SweptKey.Spell(value) })];

    private static (double Low, double High) Ends(Override key) =>
        (SweptKey.IsRange(key) ? SweptKey.Ends(key, Form) : []) switch
        {
            [var low, var high] when low < high && double.IsFinite(high - low) => (low, high),
            [var low, var high] when low > high => throw new InputException(
                key.Place, $"The range runs backward, so it is empty. Put the lower end first: {Form}."),
            [var low, var high] when low == high => throw new InputException(
                key.Place, "The range holds only one value, so there is nothing to search. Give that with --set."),
            _ => throw new InputException(key.Place, $"A range to search is {Form}. The search chooses its own steps."),
        };

    private double? Start(int index)
    {
        Override? given = source.Given.LastOrDefault(each => each.Key == keys[index].Key);
        try
        {
            return given is null ? null : Numerals.Number(given.Value);
        }
        catch (FormatException exception)
        {
            throw new InputException(given!.Place, $"{given.Key} {exception.Message}");
        }
    }

    private ConstantRange Range(int index, bool isWhole)
    {
        ((double low, double high), double? start, Override key) = (ends[index], Start(index), keys[index]);
        static bool IsInteger(double value) => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue;
        if (isWhole && !Array.TrueForAll([low, high, start ?? low], IsInteger))
        {
            throw new InputException(
                key.Place, $"{key.Key} is whole, so its range and its start must be whole numbers, below 2e9 in size.");
        }

        try
        {
            return isWhole
                ? ConstantRange.Whole(key.Key, (int)low, (int)high, (int?)start)
                : ConstantRange.Real(key.Key, low, high, start);
        }
        catch (ArgumentException exception)
        {
            throw new InputException(key.Place, exception.Message);
        }
    }

    // Whole values are tried first, since they suit every key; but a range such as 0:1 may hold no valid one.
    private (double[] Values, ModelFile File) FirstValid()
    {
        Exception? first = null;
        foreach (double leastWidthToRound in (double[])[0, 2, double.PositiveInfinity])
        {
            for (int turn = 0; turn < PointsTried; turn++)
            {
                double[] values = [.. keys.Select((_, index) => Trial(index, turn, leastWidthToRound))];
                if (Build(values, ref first) is { } file)
                {
                    return (values, file);
                }
            }
        }

        throw first!;
    }

    // The start or the middle, each end, and then multiples of irrational numbers, which fill the ranges evenly.
    private double Trial(int index, int turn, double leastWidthToRound)
    {
        (double low, double high) = ends[index];
        if (turn == 0 && Start(index) is { } start && start >= low && start <= high)
        {
            return start;
        }

        double value = double.Lerp(low, high, turn is 1 or 2 ? turn - 1 : (0.5 + (turn * Math.Sqrt(index + 0.4))) % 1);
        return high - low >= leastWidthToRound && Math.Floor(value) >= low ? Math.Floor(value) : value;
    }

    private bool IsWhole(double[] valid, int index)
    {
        Exception? refusal = null;
        double nudge = Math.Min(0.25, (ends[index].High - ends[index].Low) / 1000);
        bool IsRefused(double by) =>
            Build([.. valid.Select((value, other) => other == index ? value + by : value)], ref refusal) is null;
        return double.IsInteger(valid[index]) && IsRefused(nudge) && IsRefused(-nudge);
    }

    private ModelFile? Build(double[] values, ref Exception? firstRefusal)
    {
        try
        {
            return source.With(At(values));
        }
        catch (Exception exception) when (exception is InputException or ModelException)
        {
            firstRefusal ??= exception;
            return null;
        }
    }
}

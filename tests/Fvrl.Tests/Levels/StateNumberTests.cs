using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Tests.Levels;

public sealed class StateNumberTests
{
    private enum Mode
    {
        Idle,
        Busy,
    }

    [Fact]
    public void Numbers_are_found_in_fields_lists_and_collections()
    {
        var start = new Plant(Mode.Idle, [0, 0], [], new(), null, "plant", new int[1, 2], [0f], new Pump(false));
        var later = start with
        {
            Mode = Mode.Busy,
            Stock = [3, 4],
            Ages = [0.5],
            Waiting = new([1, 2, 3]),
            Deadline = 7,
            Grid = new[,] { { 8, 9 } },
            Frozen = [1.5f],
            Part = new Pump(true),
        };
        Dictionary<string, double> numbers = Read(start, later);
        string[] names =
            ["Mode", "Stock[1]", "Ages.Count", "Ages[0]", "Ages[1]", "Waiting.Count", "Grid[1]", "Part.IsBroken"];
        Assert.Equal([1, 4, 1, 0.5, 0, 3, 9, 1], names.Select(name => numbers[name]));
        Assert.Contains(numbers, each => each.Key.StartsWith("Deadline", StringComparison.Ordinal) && each.Value == 7);
        Assert.Contains(numbers, each => each.Key.StartsWith("Frozen", StringComparison.Ordinal) && each.Value == 1.5);
    }

    [Fact]
    public void What_is_null_or_of_another_type_reads_as_zero()
    {
        var start = new Plant(Mode.Idle, [1], [1], new([1]), 1, "", new int[1, 1], [1f], new Pump(true));
        Assert.All(Read(start, new(Mode.Idle, null!, null!, null!, null, null!, null!, default, "spare")).Values, Zero);
        static void Zero(double value) => Assert.Equal(0, value);
    }

    [Fact]
    public void An_inline_array_gives_each_item()
    {
        Three three = default;
        (three[0], three[2]) = (5, 6);
        Assert.Equal([5, 0, 6], Read(default, three).Values);
    }

    private static Dictionary<string, double> Read<TState>(TState example, TState state)
    {
        StateNumbers<TState> found = StateNumbers.FoundIn(example);
        double[] values = new double[found.Names.Length];
        found.Read(state, values);
        return found.Names.Zip(values).ToDictionary();
    }

    [InlineArray(3)]
    private struct Three
    {
        private int first;
    }

    private sealed record Pump(bool IsBroken);

    private sealed record Plant(
        Mode Mode,
        int[] Stock,
        List<double> Ages,
        Queue<int> Waiting,
        double? Deadline,
        string Name,
        int[,] Grid,
        ImmutableArray<float> Frozen,
        object Part);
}

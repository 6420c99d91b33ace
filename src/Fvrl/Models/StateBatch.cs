namespace Fvrl.Models;

/// <summary>
/// Many states of <see cref="Width"/> numbers each. One number of all the states lies side by side, as vector
/// instructions need it. It is a view, valid only during the call that it is passed to.
/// </summary>
public readonly ref struct StateBatch
{
    private readonly Span<double> numbers;
    private readonly int stride;

    /// <summary>Views memory that holds the first number of every state, then the second, and so on.</summary>
    public StateBatch(Span<double> columns, int width)
        : this(columns, width, columns.Length / Math.Max(1, width), columns.Length / Math.Max(1, width))
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length % width, 0, nameof(columns));
    }

    internal StateBatch(Span<double> numbers, int width, int count, int stride)
    {
        this.numbers = numbers;
        (Width, Count, this.stride) = (width, count, stride);
    }

    /// <summary>How many states there are.</summary>
    public int Count { get; }

    /// <summary>How many numbers each has.</summary>
    public int Width { get; }

    /// <summary>One of the numbers, counted from 0, of every state.</summary>
    public Span<double> this[int number] => (uint)number < (uint)Width
        ? numbers.Slice(number * stride, Count)
        : throw new ArgumentOutOfRangeException(nameof(number), number, $"A state has {Width} numbers.");

    internal StateBatch Slice(int start, int count) => new(numbers[start..], Width, count, stride);

    internal void CopyTo(StateBatch target)
    {
        for (int number = 0; number < Width; number++)
        {
            this[number].CopyTo(target[number]);
        }
    }
}

namespace Fvrl.Models;

/// <summary>The states that are handed to a batch simulator, and the visits that it writes.</summary>
internal sealed class StepBuffer(int width)
{
    private double[] numbers = [];

    public int Count { get; private set; }

    public StateBatch States => new(numbers, width, Count, Count);

    public Span<double> Durations => numbers.AsSpan(width * Count, Count);

    public Span<double> Rewards => numbers.AsSpan((width + 1) * Count, Count);

    /// <summary>The states' columns, and then the durations and the rewards.</summary>
    public Span<double> All => numbers.AsSpan(0, (width + 2) * Count);

    /// <summary>
    /// Makes room for so many states, and gives their visits the values that a simulator may rely on.
    /// </summary>
    public void Reset(int count)
    {
        if ((width + 2) * count > numbers.Length)
        {
            numbers = new double[(width + 2) * Math.Max(count, Count * 3 / 2)];
        }

        Count = count;
        Durations.Fill(1);
        Rewards.Clear();
    }
}

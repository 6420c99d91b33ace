using System.Runtime.InteropServices;

namespace Fvrl.Learning;

/// <summary>
/// What an arrival finds in a loss network, and its class. <see cref="NetworkAdmission"/> makes these, and changes the
/// jobs in place as it steps: copy a state to keep it.
/// </summary>
public readonly record struct NetworkState
{
    // One word, as it is passed in a register: writing its halves apart would stall the processor at each call.
    private readonly long numbers;

    internal NetworkState(int[] jobs, int occupied, int arrival) =>
        (Counts, numbers) = (jobs, ((long)arrival << 32) | (uint)occupied);

    /// <summary>The jobs of each class that are present.</summary>
    public ReadOnlySpan<int> Jobs => Counts;

    /// <summary>The units in use.</summary>
    public int Occupied => (int)numbers;

    /// <summary>The class of the arrival, from 0, whether or not it fits.</summary>
    public int Arrival => (int)(numbers >> 32);

    internal int[] Counts { get; }

    /// <summary>Whether the jobs and the arrival's class are the same.</summary>
    public bool Equals(NetworkState other) => numbers == other.numbers && Jobs.SequenceEqual(other.Jobs);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(Jobs));
        hash.Add(Arrival);
        return hash.ToHashCode();
    }

    /// <inheritdoc/>
    public override string ToString() => $"[{string.Join(", ", Counts ?? [])}] with an arrival of class {Arrival + 1}";
}

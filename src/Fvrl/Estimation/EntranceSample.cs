using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Estimation;

/// <summary>
/// The weighted states in which a rung was entered. When it outgrows its memory it is resampled to half the size, which
/// keeps its total weight, and its law on average.
/// </summary>
internal sealed class EntranceSample
{
    private const int Bytes = 4 << 20;
    private readonly List<(int Count, double Weight)> runs = [];
    private readonly int limit;
    private Population states, spare;
    private int stored;

    public EntranceSample(Model model)
    {
        (states, spare) = (model.CreatePopulation(), model.CreatePopulation());
        limit = Math.Clamp(Bytes / states.BytesPerState, 4096, 1 << 18);
    }

    /// <summary>How many entrances there were.</summary>
    public long Count { get; private set; }

    public double Weight { get; private set; }

    public ReadOnlySpan<float> Levels => states.Levels[..stored];

    public void Clear()
    {
        runs.Clear();
        (stored, Count, Weight) = (0, 0, 0);
    }

    /// <summary>Adds the particles that the masks name, given how many they are and the weight of each.</summary>
    public void Add(
        Population source, int start, ReadOnlySpan<ushort> masks, (int Count, double Weight) run, RandomStream random)
    {
        (Population target, int at) = MakeRoom();
        target.Select(source, start, masks, at);
        Keep(run, random);
    }

    /// <summary>Where a chunk of states may be written, to be counted by <see cref="Keep"/>.</summary>
    public (Population States, int At) MakeRoom()
    {
        states.Reserve(stored + Population.ChunkSize);
        return (states, stored);
    }

    /// <summary>Counts the states written where <see cref="MakeRoom"/> said, and gives the weight of each.</summary>
    public void Keep((int Count, double Weight) run, RandomStream random)
    {
        stored += run.Count;
        Count += run.Count;
        Weight += run.Count * run.Weight;
        if (runs.Count > 0 && runs[^1].Weight == run.Weight)
        {
            runs[^1] = (runs[^1].Count + run.Count, run.Weight);
        }
        else
        {
            runs.Add(run);
        }

        if (stored > limit)
        {
            Thin(random);
        }
    }

    /// <summary>Fills the first slots of a population with a weighted systematic sample.</summary>
    public void Resample(Population target, int count, RandomStream random) =>
        Resample(target, count, (0, count), random);

    /// <summary>
    /// The same for one stretch of a larger sample, of which so many come before. It reads only its own part of the
    /// memory, and each stretch has an offset of its own.
    /// </summary>
    public void Resample(Population target, int count, (long Before, long All) whole, RandomStream random)
    {
        target.Reserve(count);
        double spacing = Weight / whole.All, position = (whole.Before + random.NextDouble()) * spacing;
        int first = 0, filled = 0;
        foreach ((int length, double weight) in runs)
        {
            double mass = length * weight;
            int share = first + length == stored
                ? count - filled
                : (int)Math.Clamp(Math.Ceiling((mass - position) / spacing), 0, count - filled);
            if (share > 0)
            {
                double from = first + (Math.Max(0, position) / weight);
                target.Gather(states, new SystematicSample(from, spacing / weight, share, first + length - 1), filled);
            }

            position += (share * spacing) - mass;
            first += length;
            if ((filled += share) == count)
            {
                break;
            }
        }
    }

    private void Thin(RandomStream random)
    {
        Resample(spare, limit / 2, random);
        (states, spare, stored) = (spare, states, limit / 2);
        runs.Clear();
        runs.Add((stored, Weight / stored));
    }
}

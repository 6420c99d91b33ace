using System.Runtime.CompilerServices;
using Fvrl.Models.Recipes;
using Fvrl.Vectors;

namespace Fvrl.Levels;

/// <summary>
/// The two known values, as logarithms, between which all others are held. Otherwise the fit diverges.
/// </summary>
/// <param name="Floor">That of the usual states: the answer, times the time between returns to them.</param>
/// <param name="Top">That of the target: its reward.</param>
/// <param name="Answer">The mean reward of one transition of a plain run.</param>
/// <param name="IsUsual">Whether a state's features are all in their usual ranges.</param>
internal sealed record ValueBounds(float Floor, float Top, float Answer, Func<float[], bool> IsUsual);

/// <summary>Examples laid out for the vector kernels, in blocks of sixteen.</summary>
internal sealed unsafe class TrainingSet
{
    // A reward within this many nats of the top ends a run, since holding times make it differ between target states.
    private const float NearTop = 1.5f;

    // The range that an input is clamped to is this much wider, at each end, than what was seen.
    private const float Margin = 0.2f;

    // The nats by which a run's end may be worth more than the cap of its start: two rungs, and a jump past them.
    private const float LongestRise = 6;

    private readonly PinnedBuffer<float> data;
    private readonly int blockSize, inputsSize;

    /// <param name="examples">In random order, so that each block holds states of many bands.</param>
    /// <param name="guesses">The level to begin from, for each.</param>
    /// <param name="bounds">The known values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TrainingSet(Example[] examples, float[] guesses, ValueBounds bounds)
    {
        (Inputs, Ends, Blocks) = (examples[0].Features.Length, examples[0].Ends.Length, examples.Length / Simd.Block);
        Scales = [.. Enumerable.Range(0, Inputs).Select(input => ScaleOf(examples, input))];
        inputsSize = (1 + Ends) * Inputs * Simd.Block;
        blockSize = inputsSize + (((3 * Ends) + 2) * Simd.Block);
        data = new PinnedBuffer<float>(Blocks * blockSize);
        for (int index = 0; index < Blocks * Simd.Block; index++)
        {
            (int block, int lane) = Math.DivRem(index, Simd.Block);
            Guesses(block)[lane] = guesses[index];
            float cap = Caps(block)[lane] = Math.Max(bounds.Floor, bounds.Answer - examples[index].LogFlux);
            Standardise(examples[index].Features, States(block) + lane);
            for (int e = 0; e < Ends; e++)
            {
                RolloutEnd end = examples[index].Ends[e];
                Standardise(end.Features, States(block) + ((1 + e) * Inputs * Simd.Block) + lane);
                float least = Math.Clamp(end.LogReward, bounds.Floor, bounds.Top);
                bool isDecided =
                    least > bounds.Top - NearTop || end.IsOver || (end.IsLow && bounds.IsUsual(end.Features));
                float* limits = Limits(block, e) + lane;
                (limits[0], limits[Simd.Block]) =
                    (least, isDecided ? least : Math.Clamp(cap + LongestRise - end.LogWeight, least, bounds.Top));
                limits[2 * Simd.Block] = Math.Max(end.LogWeight, -1e30f);
            }
        }
    }

    public int Inputs { get; }

    public int Ends { get; }

    public int Blocks { get; }

    public InputScale[] Scales { get; }

    /// <summary>A block's standardised inputs, and then those of each of its ends.</summary>
    public float* States(int block) => data.Pointer + ((nint)block * blockSize);

    /// <summary>
    /// For one end of a block: the least and the greatest value that it may have, and its log weight.
    /// </summary>
    public float* Limits(int block, int end) => States(block) + inputsSize + (3 * end * Simd.Block);

    public float* Guesses(int block) => Limits(block, Ends);

    /// <summary>
    /// The most that each state of a block is likely to be worth. A band's states cannot be worth more, on average,
    /// than the answer over the flux into it. Without that, the mean of exponentials picks up each hopeful error of the
    /// fit, and all values creep up.
    /// </summary>
    public float* Caps(int block) => Guesses(block) + Simd.Block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static InputScale ScaleOf(Example[] examples, int input)
    {
        (double low, double high, double sum, double squares) = (double.MaxValue, double.MinValue, 0, 0);
        double origin = examples[0].Features[input];
        foreach (Example example in examples)
        {
            double value = example.Features[input], distance = value - origin;
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
            (sum, squares) = (sum + distance, squares + (distance * distance));
        }

        // An input that is seldom away from its usual value must not become huge where it is.
        double mean = sum / examples.Length, range = high - low;
        double spread = Math.Max(Math.Sqrt(Math.Max(0, (squares / examples.Length) - (mean * mean))), range / 8);
        return new InputScale(
            (float)(low - (Margin * range)),
            (float)(high + (Margin * range)),
            (float)(origin + mean),
            spread > 1e-30 ? (float)(1 / spread) : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Standardise(float[] features, float* to)
    {
        for (int input = 0; input < features.Length; input++)
        {
            to[input * Simd.Block] = Scales[input].Apply(features[input]);
        }
    }
}

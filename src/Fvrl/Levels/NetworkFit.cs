using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models.Recipes;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;
using static Fvrl.Models.Recipes.ValueNetwork;

namespace Fvrl.Levels;

/// <summary>
/// Fits f = log h, where h(x) is the reward to be had from x before the system is back among its usual states.
/// </summary>
/// <remarks>
/// This is temporal-difference learning in logarithms. Let ρ be the mean of the values at the ends of the runs from x,
/// over h(x). The Bellman equation says E ρ = 1, so the weights follow (1 − ρ) ∇f. Squared error on logarithms would be
/// biased by the runs that see nothing; this gradient is not. No sum crosses lanes, so all vector widths agree.
/// </remarks>
internal sealed unsafe class NetworkFit
{
    private const int BlocksInBatch = 4, CopyingSteps = 1000, WarmUpSteps = 100;
    private const float CopyingRate = 0.01f, Rate = 0.004f;

    // Above this, ρ counts by its logarithm, so that one lucky run cannot throw the fit.
    private const float DampedRatio = 8;

    // The pull on a value for each nat that it is above its cap, against a Bellman error of order 1.
    private const float CapWeight = 0.5f;

    // The level rises this far past the target's value, so that the fit's own error does not flatten the last rungs.
    private const float Headroom = 2;

    private readonly TrainingSet set;
    private readonly RandomStream random;
    private readonly int inputs, count;
    private readonly float shift, scale, top;
    private readonly PinnedBuffer<float> weights, gradient, mean, square, outputs, errors = new(Simd.Block);

    public NetworkFit(TrainingSet set, ValueBounds bounds, RandomStream random)
    {
        (this.set, this.random, inputs, count) = (set, random, set.Inputs, WeightCount(set.Inputs));
        (shift, scale, top) =
            ((bounds.Floor + bounds.Top) / 2, Math.Max(1, (bounds.Top - bounds.Floor) / 4), bounds.Top);
        (weights, gradient, mean, square) = (new(count), new(count), new(count), new(count));
        outputs = new((1 + set.Ends) * Simd.Block);
        for (int i = 0; i < OutputWeights(inputs); i++)
        {
            weights.Span[i] = (float)(random.NextNormal() * (i < inputs * Hidden ? 1 / Math.Sqrt(inputs) : 0.7));
        }
    }

    /// <summary>Copies the guesses, and then follows the Bellman equation for so many steps of Adam.</summary>
    public ValueNetwork Run(int steps, EventMeter meter)
    {
        Descend(Math.Min(CopyingSteps, steps), CopyingRate, isCopying: true, meter);
        Descend(steps, Rate, isCopying: false, meter);
        return new ValueNetwork(set.Scales, weights.Span.ToArray(), shift, scale, top + Headroom);
    }

    // (1 + x / 1024)^1024, which is near enough, and the same with every maths library.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exp<T>(T x)
        where T : struct, ISimd<T>
    {
        T power = T.All(1) + (T.Min(T.Max(x, T.All(-30)), T.All(30)) * T.All(1f / 1024));
        for (int squaring = 0; squaring < 10; squaring++)
        {
            power *= power;
        }

        return power;
    }

    private void Descend(int steps, float rate, bool isCopying, EventMeter meter)
    {
        mean.Span.Clear();
        square.Span.Clear();
        for (int step = 1; step <= steps; step++)
        {
            for (int b = 0; b < BlocksInBatch; b++)
            {
                int block = random.Next(set.Blocks);
                switch (Simd.Bits)
                {
                    case 512: AddGradient<Simd512>(block, isCopying); break;
                    case 256: AddGradient<Simd256>(block, isCopying); break;
                    default: AddGradient<Simd128>(block, isCopying); break;
                }
            }

            double schedule = Math.Min(1, (double)step / WarmUpSteps) * (1 - ((step - 1.0) / steps));
            Adam((float)(rate * schedule * Math.Sqrt(1 - Math.Pow(0.999, step)) / (1 - Math.Pow(0.9, step))));
            meter.Poll();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient<T>(int block, bool isCopying)
        where T : struct, ISimd<T>
    {
        float* states = set.States(block), values = outputs.Pointer, error = errors.Pointer;
        Outputs<T>(states, inputs, weights.Pointer, isCopying ? 1 : 1 + set.Ends, values);
        T offset = T.All(shift), factor = T.All(scale);
        for (nint lane = 0; lane < Simd.Block; lane += T.Width)
        {
            T own = offset + (factor * T.Load(values + lane)), sum = default;
            for (int end = 0; end < set.Ends && !isCopying; end++)
            {
                float* limits = set.Limits(block, end) + lane;
                T value = offset + (factor * T.Load(values + ((1 + end) * Simd.Block) + lane));
                value = T.Min(T.Max(value, T.Load(limits)), T.Load(limits + Simd.Block));
                sum += Exp(value + T.Load(limits + (2 * Simd.Block)) - own);
            }

            T.Store(
                error + lane,
                isCopying ? own - T.Load(set.Guesses(block) + lane) : T.All(1) - (sum * T.All(1f / Rollouts.Copies)));
        }

        for (int lane = 0; lane < Simd.Block; lane++)
        {
            float ratio = 1 - error[lane];
            bool isDamped = !isCopying && ratio > DampedRatio;
            float excess = CapWeight * Math.Max(0, shift + (scale * values[lane]) - set.Caps(block)[lane]);
            Backpropagate<T>(
                states + lane, excess + (isDamped ? 1 - DampedRatio - MathF.Log(ratio / DampedRatio) : error[lane]));
        }
    }

    // Here the lanes are hidden units, and the states are added one after another.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backpropagate<T>(float* state, float error)
        where T : struct, ISimd<T>
    {
        nint last = inputs * Hidden, output = OutputWeights(inputs), own = inputs;
        float* linear = gradient.Pointer + LinearWeights(inputs);
        for (nint unit = 0; unit < Hidden; unit += T.Width)
        {
            float* w = weights.Pointer + unit, g = gradient.Pointer + unit;
            T sum = T.Load(w + last);
            for (nint i = 0; i < own; i++)
            {
                sum += T.All(state[i * Simd.Block]) * T.Load(w + (i * Hidden));
            }

            T back = (T.All(error) * T.Load(w + output)) & T.Less(default, sum);
            T.Store(g + output, T.Load(g + output) + (T.All(error) * T.Max(sum, default)));
            T.Store(g + last, T.Load(g + last) + back);
            for (nint i = 0; i < own; i++)
            {
                T.Store(g + (i * Hidden), T.Load(g + (i * Hidden)) + (back * T.All(state[i * Simd.Block])));
            }
        }

        linear[own] += error;
        for (nint i = 0; i < own; i++)
        {
            linear[i] += error * state[i * Simd.Block];
        }
    }

    // The tiny terms keep the moments of an idle unit from becoming subnormal, which is slow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adam(float rate)
    {
        var tiny = new Vector<float>(1e-20f);
        for (nint i = 0; i < count; i += Vector<float>.Count)
        {
            Vector<float> g = Vector.Load(gradient.Pointer + i), m = Vector.Load(mean.Pointer + i);
            Vector<float> v = Vector.Load(square.Pointer + i);
            m += ((g - m) * 0.1f) + tiny;
            v += (((g * g) - v) * 0.001f) + tiny;
            (Vector.Load(weights.Pointer + i) - (m * rate / (Vector.SquareRoot(v) + new Vector<float>(1e-8f))))
                .Store(weights.Pointer + i);
            m.Store(mean.Pointer + i);
            v.Store(square.Pointer + i);
            Vector<float>.Zero.Store(gradient.Pointer + i);
        }
    }
}

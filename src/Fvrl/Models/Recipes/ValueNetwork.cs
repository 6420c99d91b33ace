using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Models.Recipes;

/// <summary>How an input is standardised: clamped to a range, so that the network cannot extrapolate far.</summary>
internal readonly record struct InputScale(float Low, float High, float Mean, float Factor)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Apply(float value) => (float.MinNative(float.MaxNative(value, Low), High) - Mean) * Factor;
}

/// <summary>
/// A learned level: a linear term plus one layer of ReLU units. Lanes are states, and each lane's sums have one order,
/// so every vector width gives the same bits.
/// </summary>
/// <param name="Inputs">Each input's scale.</param>
/// <param name="Weights">
/// For each input, and then for a constant 1, its weight in each hidden unit; each unit's weight in the output; and
/// each input's and the constant's own.
/// </param>
/// <param name="Shift">The level at an output of 0.</param>
/// <param name="Scale">The level's rise for each unit of output.</param>
/// <param name="Top">The highest level.</param>
internal sealed unsafe record ValueNetwork(InputScale[] Inputs, float[] Weights, float Shift, float Scale, float Top)
{
    public const int Hidden = 32;

    public static int OutputWeights(int inputs) => (inputs + 1) * Hidden;

    public static int LinearWeights(int inputs) => (inputs + 2) * Hidden;

    public static int WeightCount(int inputs) => LinearWeights(inputs) + inputs + 1;

    /// <summary>The output for one vector of states, whose standardised inputs lie a block apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Output<T>(float* inputs, nint count, float* weights)
        where T : struct, ISimd<T>
    {
        float* linear = weights + ((count + 2) * Hidden);
        T output = T.All(linear[count]), zero = default;
        for (nint i = 0; i < count; i++)
        {
            output += T.Load(inputs + (i * Simd.Block)) * T.All(linear[i]);
        }

        // Eight units at a time fill the registers, and hide the latency of each sum.
        for (float* first = weights; first < weights + Hidden; first += 8)
        {
            float* bias = first + (count * Hidden), v = bias + Hidden, input = inputs;
            T a = T.All(bias[0]), b = T.All(bias[1]), c = T.All(bias[2]), d = T.All(bias[3]);
            T e = T.All(bias[4]), f = T.All(bias[5]), g = T.All(bias[6]), h = T.All(bias[7]);
            for (float* w = first; w < bias; w += Hidden, input += Simd.Block)
            {
                T z = T.Load(input);
                a += z * T.All(w[0]);
                b += z * T.All(w[1]);
                c += z * T.All(w[2]);
                d += z * T.All(w[3]);
                e += z * T.All(w[4]);
                f += z * T.All(w[5]);
                g += z * T.All(w[6]);
                h += z * T.All(w[7]);
            }

            a = (T.Max(a, zero) * T.All(v[0])) + (T.Max(b, zero) * T.All(v[1]));
            c = (T.Max(c, zero) * T.All(v[2])) + (T.Max(d, zero) * T.All(v[3]));
            e = (T.Max(e, zero) * T.All(v[4])) + (T.Max(f, zero) * T.All(v[5]));
            g = (T.Max(g, zero) * T.All(v[6])) + (T.Max(h, zero) * T.All(v[7]));
            output += a + c + (e + g);
        }

        return output;
    }

    /// <summary>The outputs for whole blocks of states, each block's inputs after the last's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Outputs<T>(float* inputs, int count, float* weights, int blocks, float* outputs)
        where T : struct, ISimd<T>
    {
        for (; blocks > 0; blocks--, inputs += count * Simd.Block, outputs += Simd.Block)
        {
            for (nint lane = 0; lane < Simd.Block; lane += T.Width)
            {
                T.Store(outputs + lane, Output<T>(inputs + lane, count, weights));
            }
        }
    }

    /// <summary>Writes the levels of a chunk, from rows of features.</summary>
    /// <param name="features">The rows.</param>
    /// <param name="offsets">Where each input's row begins.</param>
    /// <param name="count">The states.</param>
    /// <param name="scratch">Room for a block of each input.</param>
    /// <param name="levels">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate<T>(float* features, int[] offsets, int count, float* scratch, float* levels)
        where T : struct, ISimd<T>
    {
        InputScale[] scales = Inputs;
        fixed (float* weights = Weights)
        {
            for (nint at = 0; at < count; at += Simd.Block)
            {
                for (int i = 0; i < scales.Length; i++)
                {
                    ref InputScale scale = ref scales[i];
                    for (nint lane = 0; lane < Simd.Block; lane += T.Width)
                    {
                        T value = T.Load(features + offsets[i] + at + lane);
                        value = T.Min(T.Max(value, T.All(scale.Low)), T.All(scale.High));
                        T.Store(scratch + (i * Simd.Block) + lane, (value - T.All(scale.Mean)) * T.All(scale.Factor));
                    }
                }

                Outputs<T>(scratch, scales.Length, weights, 1, levels + at);
            }
        }

        for (nint at = 0; at < count; at += T.Width)
        {
            T.Store(levels + at, T.Min(T.All(Shift) + (T.Load(levels + at) * T.All(Scale)), T.All(Top)));
        }
    }

    /// <summary>The levels of some states, from each one's inputs.</summary>
    public float[] Evaluate(IReadOnlyList<float[]> states)
    {
        int stride = Simd.Blocks(states.Count) * Simd.Block;
        int[] offsets = [.. Inputs.Select((_, i) => i * stride)];
        float[] rows = new float[Inputs.Length * stride], levels = new float[stride];
        for (int s = 0; s < states.Count; s++)
        {
            for (int i = 0; i < offsets.Length; i++)
            {
                rows[offsets[i] + s] = states[s][i];
            }
        }

        fixed (float* features = rows, to = levels, scratch = new float[Inputs.Length * Simd.Block])
        {
            switch (Simd.Bits)
            {
                case 512: Evaluate<Simd512>(features, offsets, states.Count, scratch, to); break;
                case 256: Evaluate<Simd256>(features, offsets, states.Count, scratch, to); break;
                default: Evaluate<Simd128>(features, offsets, states.Count, scratch, to); break;
            }
        }

        return levels[..states.Count];
    }
}

using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Models.Recipes;

/// <summary>
/// A level as plain data, which a plan can keep: one part as it is, or the greatest of several, each mapped to nats of
/// rarity.
/// </summary>
/// <param name="Parts">The lead, and then its followers.</param>
internal sealed record LevelRecipe(LevelPart[] Parts)
{
    // A complete level may share its memory with the state, so it is copied even where it stands alone.
    public Level Build(Model model) =>
        Parts is [{ Network: null, Sign: 1, Map: [], Features: [FeatureRows.OwnLevel] }] && !model.Level.IsComplete
            ? model.Level
            : new CombinedLevel(model, Parts);

    private sealed class CombinedLevel(Model model, LevelPart[] parts) : Level
    {
        private Level? Lead => parts[0] is { Network: null, Features: [< 0 and var only] }
            ? FeatureRows.LevelOf(model, only)
            : null;

        public override string? Text => Lead is { } lead ? lead.Text : parts[0].Describe(model);

        public override double Slope => parts.Length == 1 ? Lead?.Slope ?? 1 : 1;

        public override LevelEvaluator CreateEvaluator() => new Evaluator(model, parts);
    }

    private sealed unsafe class Evaluator : LevelEvaluator
    {
        // Testing so many pieces of a map costs as much as finding which of them are needed.
        private const int FewPieces = 3;

        private readonly LevelPart[] parts;
        private readonly FeatureRows rows;
        private readonly int[][] offsets;
        private readonly Piece[][] maps;
        private readonly PinnedBuffer<float> values = new(FeatureRows.Stride), inputs;

        public Evaluator(Model model, LevelPart[] parts)
        {
            (this.parts, rows) = (parts, new FeatureRows(model, parts.SelectMany(part => part.Features)));
            offsets = [.. parts.Select(part => part.Features.Select(rows.OffsetOf).ToArray())];
            maps = [.. parts.Select(part => part.Map.Zip(
                part.Map.Skip(1), (a, b) => new Piece(a.From, b.From, a.To, (b.To - a.To) / (b.From - a.From)))
                .ToArray())];
            inputs = new(Simd.Block * parts.Max(part => part.Features.Length));
        }

        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            float* features = rows.Read(states, start, count);
            fixed (float* to = levels)
            {
                switch (Simd.Bits)
                {
                    case 512: Combine<Simd512>(features, count, to); break;
                    case 256: Combine<Simd256>(features, count, to); break;
                    default: Combine<Simd128>(features, count, to); break;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Add<T>(float* features, int[] offsets, float weight, int count, float* to)
            where T : struct, ISimd<T>
        {
            for (nint i = 0; i < count; i += T.Width)
            {
                T sum = default;
                foreach (int offset in offsets)
                {
                    sum += T.Load(features + offset + i);
                }

                T.Store(to + i, sum * T.All(weight));
            }
        }

        // The map is a rising broken line, flat beyond its last knot. Each value takes the one piece that it lies on.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Raise<T>(float* values, ReadOnlySpan<Piece> map, int count, float* levels)
            where T : struct, ISimd<T>
        {
            // The particles of a band span few pieces, and the others cannot change the result.
            (float least, float most) =
                map.Length > FewPieces ? Chunks.Range<T>(values, count) : (float.MinValue, float.MaxValue);
            (int first, int end) = (0, 0);
            for (; end < map.Length && map[end].From <= most; end++)
            {
                first = map[end].From <= least ? end : first;
            }

            if (end == 0)
            {
                return;
            }

            ReadOnlySpan<Piece> later = map[(first + 1)..end];
            T top = T.All(map[^1].Until), lowest = T.All(map[first].From);
            T lowestTo = T.All(map[first].To), lowestSlope = T.All(map[first].Slope);
            for (nint i = 0; i < count; i += T.Width)
            {
                T value = T.Min(T.Load(values + i), top), level = T.Load(levels + i);
                T from = lowest, to = lowestTo, slope = lowestSlope;
                foreach (ref readonly Piece piece in later)
                {
                    T start = T.All(piece.From);
                    to = T.IfAtLeast(value, start, T.All(piece.To), to);
                    slope = T.IfAtLeast(value, start, T.All(piece.Slope), slope);
                    from = T.IfAtLeast(value, start, start, from);
                }

                T.Store(levels + i, T.IfAtLeast(value, lowest, T.Max(level, to + ((value - from) * slope)), level));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Combine<T>(float* features, int count, float* levels)
            where T : struct, ISimd<T>
        {
            if (parts[0].Map is [var lowest, ..])
            {
                for (nint i = 0; i < count; i += T.Width)
                {
                    T.Store(levels + i, T.All(lowest.To));
                }
            }

            for (int p = 0; p < parts.Length; p++)
            {
                float* to = parts.Length == 1 ? levels : values.Pointer;
                if (parts[p].Network is { } network)
                {
                    network.Evaluate<T>(features, offsets[p], count, inputs.Pointer, to);
                }
                else if (parts.Length > 1 && parts[p] is { Sign: 1, Features.Length: 1 })
                {
                    to = features + offsets[p][0];
                }
                else
                {
                    Add<T>(features, offsets[p], parts[p].Sign, count, to);
                }

                if (maps[p].Length > 0)
                {
                    Raise<T>(to, maps[p], count, levels);
                }
            }
        }

        private readonly record struct Piece(float From, float Until, float To, float Slope);
    }
}

using Fvrl.Analytic;
using Fvrl.Evaluation;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Tests.Evaluation;

/// <summary>Chains to evaluate, and their exact answers from the F# core.</summary>
internal static class Chains
{
    public static RunSettings Settings(long seed = 1) =>
        new() { Seed = seed, MaxEvents = 200_000_000, MaxTime = null, Threads = 1 };

    public static RunSettings Precise { get; } = Settings() with { Precision = Agreement.Precision };

    public static ChainTransition Normal(object from, object to, double reward, double probability = 1) =>
        new($"{from}", $"{to}", probability, reward);

    public static ChainTransition Rare(object from, object to, double reward, double probability = 1) =>
        Normal(from, to, reward, probability) with { IsRare = true };

    public static RareEventChain Machine(double rare = 0.001, double penalty = -1e4, double discount = 0.7) =>
        new([Normal("up", "up", 1), Rare("up", "down", penalty), Normal("down", "up", 0)], "up", discount, rare);

    /// <summary>Only so many rare steps in a row reach the penalty, which is as large as they are rare.</summary>
    public static RareEventChain Cascade(int depth, double rare) => new(
        Enumerable.Range(0, depth).SelectMany(state => new[]
        {
            Normal(state, 0, 1),
            Rare(state, (state + 1) % depth, state == depth - 1 ? -10 * Math.Pow(rare, -depth) : 0),
        }),
        "0", 0.9, rare);

    /// <summary>A walk that drifts down, and can fail only at the top: rare, though no single step is.</summary>
    public static RareEventChain Climb(int height) => new(
        Enumerable.Range(0, height + 1)
            .SelectMany(
                state =>
                    new[]
                    {
                        Normal(state, Math.Max(0, state - 1), 1, 0.7),
                        Normal(state, Math.Min(height, state + 1), -1, 0.3),
                    })
            .Append(Rare(height, 0, -1e7 * Math.Pow(3, height))),
        "0", 0.95, 1e-6);

    /// <summary>
    /// Rewards of both signs; states with no rare move, or several; and states that only rare moves reach.
    /// </summary>
    public static RareEventChain Mixed(int seed, double discount, double rare, bool isConnected = false)
    {
        var random = new RandomStream(seed, 77);
        int usual = random.Next(1, 6), states = usual + (isConnected ? 0 : random.Next(0, 4));
        var transitions = new List<ChainTransition>();
        void Add(int from, int count, Func<int, int> to, double scale, bool isRare)
        {
            double[] weights = [.. Enumerable.Range(0, count).Select(_ => 0.2 + random.NextDouble())];
            transitions.AddRange(weights.Select((weight, i) =>
                Normal(from, to(i), scale * (0.5 + random.NextNormal()), weight / weights.Sum()) with
                {
                    IsRare = isRare,
                }));
        }

        for (int state = 0; state < states; state++)
        {
            // Each failed state is one rare step beyond the one before, and its rewards make up for that.
            double scale = Math.Pow(rare, -Math.Max(0, state - usual + 1));
            Add(state, random.Next(1, 4), i => i == 0 ? (state + 1) % usual : random.Next(usual), scale, isRare: false);
            int deeper = Math.Min(states - 1, Math.Max(usual, state + 1));
            Add(state, random.Next(0, 4), i => i == 0 ? deeper : random.Next(usual), -2 * scale / rare, isRare: true);
        }

        return new RareEventChain(transitions, "0", discount, rare);
    }

    public static double[] Values(RareEventChain chain) =>
        Discounted.values(chain.Discount, RareOf(chain), Moves(chain));

    public static double Value(RareEventChain chain) => Values(chain)[chain.Start];

    public static double[] Rates(RareEventChain chain) =>
        Discounted.optimalRates(chain.Discount, RareOf(chain), Moves(chain));

    public static bool Covers(this Estimate estimate, double exact) => estimate.Low <= exact && exact <= estimate.High;

    private static double RareOf(RareEventChain chain) =>
        Enumerable.Range(0, chain.StateCount).Max(chain.RareProbability);

    private static RareMove[] Moves(RareEventChain chain) => [.. chain.Transitions.Select(each =>
        new RareMove(chain.IndexOf(each.From), chain.IndexOf(each.To), each.Probability, each.Reward, each.IsRare))];
}

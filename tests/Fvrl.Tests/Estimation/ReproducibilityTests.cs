using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using Fvrl.Vectors;

namespace Fvrl.Tests.Estimation;

// The vector width is one switch for the process, so nothing else may run meanwhile.
[CollectionDefinition(nameof(ReproducibilityTests), DisableParallelization = true)]
[Collection(nameof(ReproducibilityTests))]
public sealed class ReproducibilityTests
{
    private static readonly Dictionary<string, Model> Models = new()
    {
        ["one server"] = new MarkovQueue(0.7, 1, 25).Blocking(),
        ["several servers"] = new MarkovQueue(2, 1, 14, servers: 7).Blocking(),
        ["learned level"] = Model.From(new Levels.QueuesInSeries([2, 3], 8)).WithLevel(LevelChoice.Learned),
        ["tabulated network"] = NetworkCase.Paper.Network().Cost(),
        ["computed network"] =
            (NetworkCase.ThreeClasses with { Capacity = 45 }).WithThresholds(14, 22, 15).Network().Cost(),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_seed_gives_the_same_numbers_on_any_threads_and_vectors(string name)
    {
        (double?, double?, long, long) Run(int threads, int bits, long seed = 1)
        {
            int usual = Simd.Bits;
            try
            {
                Simd.Bits = bits;
                Estimate estimate = Ladder.Estimate(
                    Models[name], Agreement.Untimed with { Threads = threads, Seed = seed, MaxEvents = 8_000_000 });
                return (estimate.Value, estimate.StandardError, estimate.Events, estimate.Replications);
            }
            finally
            {
                Simd.Bits = usual;
            }
        }

        (double? Value, double?, long, long) expected = Run(1, 256);
        Assert.NotNull(expected.Value);
        Assert.Equal(expected, Run(2, 512));
        Assert.Equal(expected, Run(7, 128));
        Assert.NotEqual(expected, Run(2, 256, seed: 2));
    }
}

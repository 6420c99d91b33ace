using System.Globalization;
using System.Runtime.CompilerServices;
using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Running;

namespace Fvrl.Prism.Tests;

/// <summary>Short ways to read, solve and estimate a model.</summary>
internal static class Models
{
    public static readonly RunSettings Settings = new() { MaxTime = null, Threads = 1 };

    public static readonly RunSettings Sharp = Settings with { Precision = Agreement.Precision };

    public static string Example(string file) =>
        File.ReadAllText(Path.Join(AppContext.BaseDirectory, "examples", file));

    /// <summary>Reads a model, with constants as in <c>a=1,b=2</c>.</summary>
    public static PrismModel Parse(string text, string constants = "", string? properties = null) =>
        PrismModel.Parse(text, new PrismOptions
        {
            Constants = constants.Split(',', StringSplitOptions.RemoveEmptyEntries)
                .ToDictionary(pair => pair.Split('=')[0], pair => pair.Split('=')[1]),
            Properties = properties,
        });

    public static double Exact(this PrismQuery query, bool ofComplement = false)
    {
        PrismChain chain = query.Enumerate();
        LongRun law = MarkovChain.longRun(0, new SparseChain(chain.Starts, chain.Targets, chain.Rates));
        LongRunMean mean =
            MarkovChain.mean([.. chain.Rewards.ToArray().Select(reward => ofComplement ? 1 - reward : reward)], law);
        Assert.True(mean.IsConverged);
        return mean.Value;
    }

    public static double Exact(string text, string property, string constants = "") =>
        Parse(text, constants).Query(property).Exact();

    /// <summary>Holds the ladder to the exact solver, with a false-alarm rate of 1e-4.</summary>
    public static void AssertAgrees(this PrismQuery query, string? level = null)
    {
        PrismSimulation simulation = query.Compile(level);
        Agreement.AssertAgrees(Ladder.Estimate(simulation.Model, Sharp), query.Exact(simulation.IsComplement));
    }

    public static void AssertNear(double expected, double actual, double tolerance = 1e-12) =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance * Math.Abs(expected), $"Expected {expected:R}, found {actual:R}.");

    // Models are written with interpolated numbers.
    [ModuleInitializer]
    internal static void UseInvariantCulture() =>
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
}

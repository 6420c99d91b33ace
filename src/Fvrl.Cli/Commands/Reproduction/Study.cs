using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>One of the five papers.</summary>
/// <param name="Name">The start of its experiments' names.</param>
/// <param name="Citation">For people.</param>
internal sealed record Paper(string Name, string Citation)
{
    public static Paper Journal { get; } = new(
        "journal",
        "Mastropietro, Ayesta, Jonckheere and Majewski, Fast-exploring reinforcement learning with applications to "
        + "stochastic networks, Queueing Systems 109(3), 2025");

    public static Paper Workshop { get; } =
        new("workshop", "The earlier workshop version of the journal paper, on the M/M/1 queue alone");

    public static Paper Marbach { get; } = new(
        "marbach",
        "Marbach and Tsitsiklis, Simulation-based optimization of Markov reward processes, IEEE Transactions on "
        + "Automatic Control 46(2), 2001");

    public static Paper Reasa { get; } =
        new("reasa", "Reinforcement learning in the presence of rare events, ICML 2008");

    public static Paper Exploration { get; } = new(
        "exploration",
        "Efficiency of parallel and restart exploration strategies in model-free stochastic simulations");

    public static Paper[] All => [Journal, Workshop, Marbach, Reasa, Exploration];
}

/// <summary>One experiment from a paper. Deriving from it is enough to add it to <c>fvrl reproduce</c>.</summary>
/// <param name="paper">Where it is from.</param>
/// <param name="title">What it shows.</param>
/// <param name="seconds">Roughly its CPU time, which weighs it in the progress.</param>
/// <param name="figures">Its figures there, such as "2" or "table-1".</param>
internal abstract class Study(Paper paper, string title, double seconds, params string[] figures)
{
    public Paper Paper => paper;

    public string Title => title;

    public double Seconds => seconds;

    /// <summary>A name for each of its figures. Any of them picks it.</summary>
    public string[] Names => [.. figures.Select(figure => $"{paper.Name}-{figure}")];

    public string Name => Names[0];

    /// <summary>Its place among its paper's experiments.</summary>
    public virtual string Order => figures[0];

    public abstract Findings Run(StudyRunner runner);
}

/// <summary>What an experiment found.</summary>
/// <param name="Setup">What was run.</param>
/// <param name="Data">The numbers behind the plots.</param>
internal sealed record Findings(string Setup, Table Data)
{
    /// <summary>
    /// Where the run is not as in the paper: sizes scaled up or down, and values that the paper does not give.
    /// </summary>
    public string? Departures { get; init; }

    /// <summary>Whether the data are few enough to be shown in the page.</summary>
    public bool ShowsData { get; init; }

    public List<Claim> Claims { get; init; } = [];

    public List<Plot> Plots { get; init; } = [];
}

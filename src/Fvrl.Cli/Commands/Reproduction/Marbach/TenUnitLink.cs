using Fvrl.Analytic;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Reproduction.Marbach;

/// <summary>The call-admission problem of Marbach and Tsitsiklis, section VII.</summary>
internal static class TenUnitLink
{
    public const int Capacity = 10;
    public const double Steepness = 1.5;

    public const string Description =
        "A link of ten units, with three types of call (arrival rates 1.8, 1.6, 1.4; service rates 0.6, 0.5, 0.4; "
        + "rewards 1, 2, 4). A call is accepted with chance 1 / (1 + exp(1.5 (occupied − θ))), from θ = (8, 8, 8). "
        + "The average reward is the revenue for each unit of time, over 9.8.";

    public const string Reconstruction =
        "the call types, the steepness 1.5 and the scale 9.8 are reconstructed, the last two by fitting the paper's "
        + "rewards, so agreement on those rewards is partly by construction.";

    private const double Scaling = 9.8;

    public static CallClass[] Calls =>
    [
        new(1.8, 0.6, 1, Capacity, 1), new(1.6, 0.5, 1, Capacity, 2), new(1.4, 0.4, 1, Capacity, 4),
    ];

    public static double[] Start => [8, 8, 8];

    public static double BestReward => CallAdmission.optimum(Capacity, Calls).Revenue / Scaling;

    /// <summary>The exact average reward of a policy, on the paper's scale.</summary>
    public static double Reward(IEnumerable<double> theta) =>
        CallAdmission.revenue(Capacity, Calls, Steepness, [.. theta]) / Scaling;

    public static Plot Thresholds(
        string title,
        Scale across,
        IEnumerable<double> steps,
        IReadOnlyList<double>[] thetas) => Enumerable.Range(0,
        Calls.Length).Aggregate(
        new Plot(title, across, Scale.Linear("θ")),
        (plot, type) => plot.Line($"type {type + 1}", steps, thetas.Select(theta => theta[type])));

    public static Plot Acceptance(string title, IReadOnlyList<double> theta, double[] printed)
    {
        int[] occupied = [.. Enumerable.Range(0, Capacity)];
        var plot = new Plot(title, Scale.Whole("occupied bandwidth"), Scale.Linear("chance to accept"))
        {
            Note = $"Dots are for our θ = ({string.Join(", ", theta.Select(value => $"{value:F2}"))}), and dashes for "
                + $"the paper's ({string.Join(", ", printed)}).",
        };
        IEnumerable<double> Chances(double threshold) =>
            occupied.Select(units => CallAdmission.sigmoid(Steepness, threshold, units));
        IEnumerable<double> places = occupied.Select(units => (double)units);
        return Enumerable.Range(0, Calls.Length).Aggregate(
            plot,
            (_, type) => plot.Points($"type {type + 1}", places, Chances(theta[type]))
                .Dashes($"type {type + 1}", places, Chances(printed[type])));
    }
}

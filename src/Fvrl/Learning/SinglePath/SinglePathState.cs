namespace Fvrl.Learning.SinglePath;

/// <summary>Where a single-path learner stands between two blocks. Plain data.</summary>
/// <param name="Theta">θ.</param>
/// <param name="Strides">About how far each parameter moves in a block, under the default step sizes.</param>
/// <param name="Sizes">The root mean square of each parameter's recent gradients.</param>
/// <param name="Length">The transitions in a block.</param>
internal sealed record SinglePathState(double[] Theta, double[] Strides, double[] Sizes, long Length) : LearnerState
{
    public RunningReward Average { get; init; }

    public long Transitions { get; init; }

    /// <summary>The simulated time that a block takes.</summary>
    public double BlockTime { get; init; }

    /// <summary>The blocks of this stage so far.</summary>
    public BlockSummary[] Stage { get; init; } = [];

    /// <summary>Where the gradient steps ended, once they have. The steps from then on are comparisons.</summary>
    public double[]? Stall { get; init; }
}

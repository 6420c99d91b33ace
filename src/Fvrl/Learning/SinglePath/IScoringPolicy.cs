namespace Fvrl.Learning.SinglePath;

/// <summary>A policy that can choose an action and give its likelihood ratio for the price of one evaluation.</summary>
internal interface IScoringPolicy<in TState>
{
    /// <summary>Picks an action by a uniform draw, and adds its ∇π / π to <paramref name="score"/>.</summary>
    int ChooseAndScore(TState state, ReadOnlySpan<double> theta, double draw, Span<double> score);
}

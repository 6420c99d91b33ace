using Fvrl.Learning;
using Fvrl.Learning.SinglePath;
using Fvrl.Running;

namespace Fvrl.Tests.SinglePath;

internal static class Ascent
{
    public static RunSettings Settings { get; } = new() { MaxTime = null, Threads = 1 };

    /// <summary>
    /// What the learner gives, without the estimate of the reward, which takes longer than the learning.
    /// </summary>
    public static LearningResult Alone<TState>(
        IRewardProcess<TState> process,
        double[] start,
        SinglePathOptions options,
        RunSettings? settings = null,
        Predicate<TState>? isReset = null)
    {
        var ascent = new SinglePathAscent<TState>(process, start, options, isReset);
        (SinglePathState state, List<LearningStep> path, _) = ascent.TakeSteps(settings ?? Settings, options.Steps);
        return new LearningResult
        {
            Status = state.Termination!.Status,
            Warnings = state.Termination.Warnings,
            Theta = ascent.AnswerOf(state, path).Theta,
            Path = path,
        };
    }
}

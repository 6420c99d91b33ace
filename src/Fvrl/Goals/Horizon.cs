using Fvrl.Goals;
using Fvrl.Goals.Paths;

namespace Fvrl.Models;

/// <summary>
/// What a system earns from its start up to a given time. Each method gives a model whose estimate is the answer. Times
/// must be true ones, as for a <see cref="Goal"/>'s deadline, and a step's reward is spread evenly over its duration.
/// </summary>
public static class Horizon
{
    /// <summary>The mean reward up to a time, which is finite and at least 0.</summary>
    /// <exception cref="ArgumentException">The model already asks something other than a long-run reward.</exception>
    public static Model RewardUpTo(Model model, double time) => Ask(Plain(model), Payoff.Reward, time);

    /// <summary>The mean rate of reward at a time, which is finite and at least 0.</summary>
    /// <exception cref="ArgumentException">The model already asks something other than a long-run reward.</exception>
    public static Model RewardAt(Model model, double time) => Ask(Plain(model), Payoff.RewardRate, time);

    internal static double Check(double time) => time >= 0 && double.IsFinite(time)
        ? time
        : throw new ArgumentOutOfRangeException(nameof(time), time, "A time must be finite, and at least 0.");

    internal static Model Plain(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Question == Question.LongRun && model.Survey is null
            ? model
            : throw new ArgumentException(
                "The model must be a simulator's or a family's own. Ask a PRISM model with a property.", nameof(model));
    }

    private static Model Ask(Model model, Payoff payoff, double time) =>
        new PathQuestion(new PathRule(payoff) { To = Check(time), IsTimed = true }, _ => model).ToModel();
}

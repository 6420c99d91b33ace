using Fvrl.Prism.Kernels;

namespace Fvrl.Prism.Properties;

/// <summary>Turns an operator into problems for the numerical solver.</summary>
/// <param name="chain">The listed transitions, with their self-loops.</param>
/// <param name="isDiscrete">Whether they are a DTMC's.</param>
/// <param name="solver">Gives a problem's logarithms.</param>
internal sealed class PathSolver(PrismChain chain, bool isDiscrete, Func<PrismProblem, double[]> solver)
{
    /// <param name="asked">The operator.</param>
    /// <param name="origins">The states whose values are wanted.</param>
    /// <param name="conditions">Its conditions, in every state.</param>
    /// <param name="rewards">Its <see cref="Reward"/>'s rate in every state, if it has one.</param>
    public Solved[] Solve(
        PathQuantity asked, int[] origins, (bool[] Allowed, bool[] Goal) conditions, double[]? rewards)
    {
        double[] Ask(PrismProblemKind kind, double[]? earned = null) => solver(new PrismProblem
        {
            Kind = kind,
            Chain = new() { Starts = chain.Starts, Targets = chain.Targets, Rates = chain.Rates, Rewards = earned },
            IsDiscrete = isDiscrete,
            Origins = origins,
            Allowed = conditions.Allowed,
            Goal = conditions.Goal,
            From = asked.From,
            To = asked.To,
        });
        double[] Chance(bool isMiss) => asked.Kind switch
        {
            PathKind.Until => Ask(isMiss ? PrismProblemKind.Miss : PrismProblemKind.Chance),
            PathKind.Next => Array.ConvertAll(origins, state => Math.Log(Next(asked, state, conditions.Goal, isMiss))),
            _ => Ask(PrismProblemKind.LongRun, Array.ConvertAll(conditions.Goal, holds => holds != isMiss ? 1.0 : 0)),
        };
        if (asked.IsChance)
        {
            // The smaller side is a sum of its own, so it keeps the digits that 1 - p would lose.
            double[] own = Chance(asked.IsNegated);
            double[]? rest = own.Any(ln => ln > -Math.Log(2)) ? Chance(!asked.IsNegated) : null;
            return [.. own.Select((ln, i) => ln > -Math.Log(2)
                ? Solved.Of(1 - Math.Exp(rest![i])) with { ComplementLn = rest[i] }
                : new Solved(Math.Exp(ln), ln))];
        }

        PrismProblemKind kind = asked.Kind switch
        {
            PathKind.LongRunReward => PrismProblemKind.LongRun,
            PathKind.RewardUpTo => PrismProblemKind.RewardUpTo,
            PathKind.RewardAt => PrismProblemKind.RewardAt,
            _ => PrismProblemKind.RewardUntil,
        };
        rewards ??= [.. conditions.Goal.Select(_ => 1.0)];
        double[] Part(int sign) => Ask(kind, Array.ConvertAll(rewards, reward => Math.Max(0, sign * reward)));
        double[] gains = Part(1);
        double[] losses =
            rewards.Any(reward => reward < 0) ? Part(-1) : [.. gains.Select(_ => double.NegativeInfinity)];
        return [.. gains.Zip(losses, Solved.Difference)];
    }

    /// <summary>
    /// The chance that a stay with this total rate, self-loops included, ends within an operator's times.
    /// </summary>
    public static double EndsInTime(PathQuantity asked, double rate, bool isDiscrete) =>
        isDiscrete ? asked.From <= 1 && asked.To >= 1 ? 1 : 0
        : Math.Exp(-rate * asked.From) * -Statistics.Exponential.MinusOne(-rate * (asked.To - asked.From));

    // A state with no transition has a self-loop at rate 1.
    private double Next(PathQuantity asked, int state, bool[] goal, bool isMiss)
    {
        (double into, double away) = (0, 0);
        for (int edge = chain.Starts.Span[state]; edge < chain.Starts.Span[state + 1]; edge++)
        {
            (goal[chain.Targets.Span[edge]] ? ref into : ref away) += chain.Rates.Span[edge];
        }

        (into, away) = into + away > 0 ? (into, away) : goal[state] ? (1.0, 0.0) : (0, 1);
        double inTime = EndsInTime(asked, into + away, isDiscrete);
        return isMiss ? 1 - inTime + (inTime * away / (into + away)) : inTime * into / (into + away);
    }
}

using Fvrl.Models;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Analysis;

/// <summary>Adds to a survey's findings what the graph of a small closed set of states shows of the long run.</summary>
internal static class LongRunProofs
{
    public static Findings Add(Findings found, Survey survey, bool isProbability)
    {
        uint[][] usual = [.. survey.Usual.Select(visit => visit.State)];
        Term reward = survey.Reward.Rate;
        Closure? whole = Closure.Of(survey, [survey.Chain.Initial]);
        (string fact, string value) = !isProbability ? ("nothing is earned", "reward is 0")
            : found.IsComplement ? ("the condition always holds", "probability is 1")
            : ("the condition never holds", "probability is 0");
        string Ending(uint[] state)
        {
            survey.Expander.Expand(state);
            return survey.Expander.Moves.IsEmpty
                ? $"in a state such as ({survey.Chain.Show(state)}), which it never leaves"
                : $"among states such as ({survey.Chain.Show(state)}), which it never leaves";
        }

        string? proof = reward.Is(0) || whole?.NeverEarns(reward) == true
            ? $"In the states that the chain can reach, {fact}. So the long-run {value}, and there is nothing "
                + "to estimate."
            : whole?.FindEnd(reward) is { } end
            ? $"The chain is sure to end {Ending(end)}, and there {fact}. So the long-run {value}, and there is "
                + "nothing to estimate. If the chain should recover, give it a way back."
            : null;
        if (proof is not null)
        {
            return found with { Objections = [Objection.Standing(proof)], EarnsNothing = true };
        }

        if (whole is null && !found.Objections.Any(each => double.IsInfinity(each.Impact))
            && Closure.Of(survey, usual)?.NeverEarns(reward) == true)
        {
            string cause = $"Every run of the survey ended {Ending(usual[^1])}, and there {fact}. So the "
                + $"long-run {value}, unless the chain can also end elsewhere. If it should recover, give it a way "
                + "back.";
            return found with { Objections = [Objection.Standing(cause)] };
        }

        return whole?.FindCommonPeriod(usual) is { } period
            ? found with { Rhythm = new Rhythm(period, LeadIn: whole.Count) }
            : found;
    }
}

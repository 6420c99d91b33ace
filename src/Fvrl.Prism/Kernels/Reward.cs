using Fvrl.Prism.Checking;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// What a state earns in each unit of time. A transition reward counts at its expected rate, which has the same
/// long-run mean as the rewards drawn, and less variance.
/// </summary>
/// <param name="Parts">The reward's items, which add up.</param>
/// <param name="Rate">Their sum.</param>
/// <param name="Fault">What goes wrong in it.</param>
internal sealed record Reward(Flow[] Parts, Term Rate, Term Fault)
{
    private const double LargestRate = 1e200;

    /// <summary>The reward whose long-run rate is the share of time that a condition holds.</summary>
    public static Reward While(Term condition, Term fault, TermBuilder terms) =>
        new([new Flow(condition, terms.One)], terms.AsNumber(condition), fault);

    public static Reward Of(RewardStructure structure, Transitions transitions)
    {
        (TermBuilder terms, Faults faults) = (transitions.Chain.Terms, transitions.Chain.Faults);
        Dictionary<string, Flow> actions = transitions.Joints.GroupBy(joint => joint.Action)
            .ToDictionary(group => group.Key, group => Flow.Sum(group.Select(joint => joint.Flow), terms));
        var parts = new List<Flow>();
        Term fault = terms.Zero;
        foreach ((string? action, Checked guard, Checked value) in structure.Items)
        {
            terms.Place = value.Place;
            Flow earned = new(guard.Value, value.Value);
            Term applies = terms.True;
            if (action is not null)
            {
                Flow firing = actions.GetValueOrDefault(action, new Flow(terms.False, terms.Zero));
                applies = terms.And(firing.Guard, terms.Less(terms.Zero, firing.Rate));
                earned = earned.Times(new Flow(applies, terms.Divide(firing.Rate, transitions.Clock)), terms);
            }

            parts.Add(earned);
            fault = faults.Either(fault, terms.Gate(applies, guard.Fault), terms.Gate(
                earned.Guard, faults.Either(value.Fault, TooLarge(earned.Rate, value.Place))));
        }

        return new Reward([.. parts], terms.Sum(parts.Select(part => part.Gated(terms))), fault);

        Term TooLarge(Term rate, Place place) => faults.When(
            terms.Outside(rate, -LargestRate, LargestRate), place, rate, shown =>
                $"The reward is {shown}; it must be a number up to 1e200 in size.");
    }
}

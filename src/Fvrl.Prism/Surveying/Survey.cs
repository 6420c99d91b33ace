using System.Diagnostics.CodeAnalysis;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// A first look at a model, from which its level and its hazards are worked out. The look is bounded, has a random
/// stream of its own, and only shapes the simulation: no number from it enters an estimate.
/// </summary>
internal sealed class Survey
{
    /// <summary>The share of the time from which a condition counts as common.</summary>
    public const double Common = 0.01;

    public Survey(Transitions transitions, Reward reward, EventMeter meter)
    {
        (Transitions, Reward, Meter, Effects) = (transitions, reward, meter, Effect.ByVariable(transitions));
        Jumps = new JumpChain(transitions, (_, _) => false);
        TurnTo(reward);
        Expander = new Expander(Jumps, Random, meter);
        (Usual, SettlingSteps) = UsualStates.Find(PlainRuns, Chain, Random, meter.Remaining);
        Home = new uint[Chain.Words];
        foreach (Variable variable in Chain.Variables)
        {
            variable.Write(Home, (int)Usual.Median(state => variable.Read(state)));
        }

        (Relevant, QuickVisit) =
            (FindRelevant(), Usual.Select(visit => visit.Weight).Order().ElementAt(Usual.Count / 4));
    }

    public Transitions Transitions { get; }

    public JumpChain Jumps { get; }

    public Chain Chain => Transitions.Chain;

    public Reward Reward { get; private set; }

    /// <summary>The run's budgets, which the survey lies within.</summary>
    public EventMeter Meter { get; }

    public RandomStream Random { get; } = new(seed: 0);

    public PlainRuns PlainRuns { get; private set; }

    public Expander Expander { get; }

    public RegimeSigns Signs => field ??= new RegimeSigns(this);

    public ILookup<Variable, Effect> Effects { get; }

    public List<Weighted> Usual { get; }

    public long SettlingSteps { get; }

    /// <summary>The length of a visit among the shorter ones: the time scale of the chain's quick moves.</summary>
    public double QuickVisit { get; }

    /// <summary>Each variable at its median. This need not be a state that can be reached.</summary>
    public uint[] Home { get; }

    /// <summary>The variables that can affect the reward.</summary>
    public HashSet<Variable> Relevant { get; }

    public double? LargestRewardRate => CompiledDynamics.LargestRateOf(Reward);

    /// <summary>Turns to a reward that reads the same variables, such as the complement of a condition.</summary>
    [MemberNotNull(nameof(PlainRuns))]
    public void TurnTo(Reward reward)
    {
        Reward = reward;
        PlainRuns = new PlainRuns(new StepKernel(Jumps, reward, []), Random, Meter);
    }

    public bool IsCommon(Term condition)
    {
        Meter.Poll();
        return Usual.Mean(condition) >= Common;
    }

    private HashSet<Variable> FindRelevant()
    {
        var found = new HashSet<Variable>();
        var seen = new HashSet<Term>();
        var waiting = new Stack<Term>([Reward.Rate, Transitions.Clock, Chain.Decided ?? Reward.Rate]);
        while (waiting.TryPop(out Term? term))
        {
            if (seen.Add(term))
            {
                IEnumerable<Term> inputs = term.Variable is { } variable && found.Add(variable)
                    ? Effects[variable].SelectMany(
                        effect => new[] { effect.Flow.Guard, effect.Flow.Rate, effect.ValueOf(variable) })
                    : term.Operands;
                foreach (Term input in inputs)
                {
                    waiting.Push(input);
                }
            }
        }

        return found;
    }
}

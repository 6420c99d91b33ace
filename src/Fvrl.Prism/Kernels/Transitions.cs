using Fvrl.Prism.Checking;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>A synchronisation: the outcomes that each of its modules may choose from, and how often it fires.</summary>
internal sealed record Joint(string Action, Outcome[][] Modules, Flow Flow);

/// <summary>A chain's transitions as terms, with all that can go wrong in them.</summary>
internal sealed class Transitions
{
    // PRISM's own tolerance for a command's probabilities.
    private const double Roundoff = 1e-5;
    private readonly TermBuilder terms;

    public Transitions(Chain chain)
    {
        (Chain, terms) = (chain, chain.Terms);
        (Fault, Clock) = (terms.Zero, terms.Zero);
        foreach (Synchronisation synchronisation in chain.Synchronisations)
        {
            Add(synchronisation);
        }

        Clock = chain.IsContinuous ? terms.One : terms.Max(Clock, terms.One);
        IsDeadlocked = terms.Not(
            terms.Any(Joints.Select(joint => terms.And(joint.Flow.Guard, terms.Less(terms.Zero, joint.Flow.Rate)))));
    }

    public Chain Chain { get; }

    public List<Joint> Joints { get; } = [];

    /// <summary>What every rate is to be divided by. A DTMC chooses uniformly among its enabled commands.</summary>
    public Term Clock { get; private set; }

    public Term Fault { get; private set; }

    public Term IsDeadlocked { get; }

    private void Add(Synchronisation synchronisation)
    {
        // Modules that may stay come first, and then those with a choice, so that as many branches as can be are moves.
        Outcome[][] modules = [.. synchronisation.Modules
            .Select(Outcome[] (commands) => [.. commands.Where(command => command.Guard.Value != terms.False)
                .SelectMany(command => command.Branches.Select(branch => Outcome.Of(command, branch, Chain)))])
            .OrderByDescending(outcomes => (outcomes.Length > 1 ? 1 : 0)
            + (outcomes.Length > 1 && outcomes.Any(each => each.Stays != terms.False) ? 1 : 0))];
        Flow[] totals =
            Array.ConvertAll(modules, outcomes => Flow.Sum(outcomes.Select(outcome => outcome.Flow), terms));
        Flow whole = totals.Aggregate((product, total) => product.Times(total, terms));
        Command[] all = [.. synchronisation.Modules.SelectMany(commands => commands)];
        Fault = Chain.Faults.Either([Fault, .. all.Select(command => command.Guard.Fault)]);
        if (whole.Guard == terms.False)
        {
            return;
        }

        Joints.Add(new Joint(synchronisation.Action, modules, whole));
        Term faults = Chain.Faults.Either(modules.SelectMany(outcomes => outcomes).Select(outcome => outcome.Fault));
        if (!Chain.IsContinuous)
        {
            faults = Chain.Faults.Either([faults, .. all.Select(SumFault)]);
            Clock = terms.Add(Clock, synchronisation.Modules
                .Select(commands => terms.Sum(commands.Select(command => terms.AsNumber(command.Guard.Value))))
                .Aggregate(terms.Multiply));
        }

        // A module whose rate is 0 stops the others' updates too, but a rate that is below 0 is still an error.
        Term isLive =
            terms.And(whole.Guard, modules.Length == 1 ? terms.True : terms.Not(terms.Equal(whole.Rate, terms.Zero)));
        Term overflow = Chain.Faults.When(
            modules.Length > 2 ? terms.Less(terms.Number(1e250), whole.Rate) : terms.False,
            all[0].Place,
            whole.Rate,
            shown => $"The synchronised rates multiply to {shown}, which is too large.");
        Fault = Chain.Faults.Either(Fault, terms.Gate(isLive, Chain.Faults.Either(faults, overflow)));
    }

    private Term SumFault(Command command)
    {
        Term sum = terms.Sum(command.Branches.Select(branch => branch.Rate.Value));
        Term isOff = terms.And(command.Guard.Value, terms.Outside(sum, 1 - Roundoff, 1 + Roundoff));
        return Chain.Faults.When(
            isOff, command.Place, sum, shown => $"The command's probabilities sum to {shown}, not 1.");
    }
}

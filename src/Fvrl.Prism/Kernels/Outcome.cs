using Fvrl.Prism.Checking;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>A rate that counts where its guard holds. Elsewhere the rate may be anything, NaN included.</summary>
internal sealed record Flow(Term Guard, Term Rate)
{
    public static Flow Sum(IEnumerable<Flow> flows, TermBuilder terms) =>
        flows.Where(flow => flow.Guard != terms.False).ToArray() switch
        {
            [var only] => only,
            var all =>
                new Flow(terms.Any(all.Select(flow => flow.Guard)), terms.Sum(all.Select(flow => flow.Gated(terms)))),
        };

    public Term Gated(TermBuilder terms) => terms.Gate(Guard, Rate);

    public Flow Times(Flow other, TermBuilder terms) =>
        new(terms.And(Guard, other.Guard), terms.Multiply(Rate, other.Rate));

    public Flow Where(Term condition, TermBuilder terms) => this with { Guard = terms.And(Guard, condition) };
}

/// <summary>One branch of one command.</summary>
/// <param name="Place">The command's place.</param>
/// <param name="Flow">The command's guard and the branch's rate.</param>
/// <param name="Assignments">The branch's updates.</param>
/// <param name="Change">What it adds to each word of the state that it touches.</param>
/// <param name="Stays">Where it changes nothing.</param>
/// <param name="Fault">What goes wrong in its rate or its updates, if it is enabled.</param>
internal sealed record Outcome(
    Place Place, Flow Flow, Assignment[] Assignments, Dictionary<int, Term> Change, Term Stays, Term Fault)
{
    // Beyond this, sums and products of rates could overflow.
    private const double LargestRate = 1e100;

    public static Outcome Of(Command command, Branch branch, Chain chain)
    {
        TermBuilder terms = chain.Terms;
        terms.Place = command.Place;
        terms.Spend(Term.Walk(command.Guard.Value).Count);
        var bounds = Bounds.Where(command.Guard.Value);
        Term Outside(Term value, double low, double high) =>
            bounds.RangeOf(value, terms).IsWithin(low, high) ? terms.False : terms.Outside(value, low, high);

        var change = new Dictionary<int, Term>();
        (Term stays, Term updateFault) = (terms.True, terms.Zero);
        foreach ((Variable variable, Checked value, Place place) in branch.Assignments)
        {
            Term step = Step(variable, value.Value, bounds, terms);
            change[variable.Word] =
                terms.Add(change.GetValueOrDefault(variable.Word, terms.Zero), terms.Scale(1L << variable.Shift, step));
            stays = terms.And(
                stays, bounds.RangeOf(step, terms) is { Low: > 0 } or { High: < 0 } ? terms.False : terms.Equal(
                step, terms.Zero));
            Term ownFault = bounds.RangeOf(value.Fault, terms).IsWithin(0, 0) ? terms.Zero : value.Fault;
            updateFault = chain.Faults.Either(updateFault, ownFault, chain.Faults.When(
                Outside(terms.AsNumber(value.Value), variable.Low, variable.High),
                place,
                value.Value,
                shown => FormattableString.Invariant(
                    $"The update sets '{variable.Name}' to {shown}, outside its range ")
                    + FormattableString.Invariant($"[{variable.Low}..{variable.High}].")));
        }

        Term rate = branch.Rate.Value;
        Term badRate = chain.Faults.When(Outside(rate, 0, LargestRate), branch.Rate.Place, rate, shown =>
            $"The {(chain.IsContinuous ? "rate" : "probability")} is {shown}; it must "
            + $"{(shown[0] == '-' ? "not be negative" : "be a number up to 1e100")}.");
        Term fault =
            chain.Faults.Either(branch.Rate.Fault, badRate, terms.Gate(terms.Less(terms.Zero, rate), updateFault));
        return new Outcome(
            command.Place, new Flow(command.Guard.Value, rate), branch.Assignments, change, stays, terms.Gate(
            command.Guard.Value, fault));
    }

    // Most updates add a constant, or set a variable whose old value the guard gives.
    private static Term Step(Variable variable, Term value, Bounds bounds, TermBuilder terms)
    {
        Term step = terms.Subtract(terms.AsNumber(value), terms.AsNumber(terms.Read(variable)));
        return bounds.RangeOf(step, terms) is { IsPoint: true, Low: var only } ? terms.Number(only)
            : Linear.Of(step, terms) is { Parts: [], Constant: var constant } ? terms.Number(constant)
            : step;
    }
}

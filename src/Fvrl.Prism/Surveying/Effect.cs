using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>One module's part in a transition, with the guard and rate of the whole transition.</summary>
internal sealed record Effect(Flow Flow, Assignment[] Assignments)
{
    /// <summary>The effects that write each variable.</summary>
    public static ILookup<Variable, Effect> ByVariable(Transitions transitions) => transitions.Joints
        .Where(joint => joint.Action != Chain.RestartAction)
        .SelectMany(joint => Of(joint, transitions.Chain.Terms))
        .SelectMany(effect => effect.Assignments.Select(assignment => (assignment.Variable, Effect: effect)))
        .ToLookup(pair => pair.Variable, pair => pair.Effect);

    public Term ValueOf(Variable variable) =>
        Array.Find(Assignments, assignment => assignment.Variable == variable)!.Value.Value;

    private static IEnumerable<Effect> Of(Joint joint, TermBuilder terms)
    {
        Flow[] totals =
            Array.ConvertAll(joint.Modules, outcomes => Flow.Sum(outcomes.Select(outcome => outcome.Flow), terms));
        var later = new Flow[totals.Length];
        Flow earlier = later[^1] = new Flow(terms.True, terms.One);
        for (int i = totals.Length - 1; i > 0; i--)
        {
            later[i - 1] = totals[i].Times(later[i], terms);
        }

        for (int i = 0; i < totals.Length; earlier = earlier.Times(totals[i++], terms))
        {
            foreach (Outcome outcome in joint.Modules[i].Where(outcome => outcome.Stays != terms.True))
            {
                yield return new Effect(earlier.Times(outcome.Flow, terms).Times(later[i], terms), outcome.Assignments);
            }
        }
    }
}

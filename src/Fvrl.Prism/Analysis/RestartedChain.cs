using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Analysis;

/// <summary>
/// A chain that goes back to its start when a path is decided or trapped. Its long run is then made of the paths in
/// question, so the survey of a long-run property serves for them too.
/// </summary>
/// <param name="original">The model's own transitions.</param>
/// <param name="goal">What is to be reached, or else where anything is earned.</param>
/// <param name="stop">What ends a path otherwise.</param>
/// <param name="endsAtGoal">Whether the goal ends a path whenever it is reached.</param>
internal sealed class RestartedChain(Transitions original, Checked goal, Term stop, bool endsAtGoal)
{
    // The bound of a variable with more bits is a formality, and says little of how fast the chain moves.
    private const int BitsOfARealBound = 12;

    private readonly TermBuilder terms = original.Chain.Terms;

    public Chain Chain => original.Chain;

    public Checked Goal => goal;

    public Term Stop => stop;

    /// <summary>Where the question ends a path.</summary>
    public Term Decided => endsAtGoal ? terms.Or(goal.Value, stop) : stop;

    /// <summary>Where no move is enabled.</summary>
    public Term Absorbed => field ??= terms.Not(terms.Any(
        new JumpChain(original, (_, _) => false).Moves.Select(move => terms.Less(terms.Zero, move.Rate))));

    /// <summary>
    /// As fast as the fastest command, so that a decided state takes no share of the time worth naming.
    /// </summary>
    public double RestartRate => !Chain.IsContinuous ? 1 : original.Joints
        .SelectMany(joint => joint.Modules).SelectMany(outcomes => outcomes)
        .Select(outcome => outcome.Flow.Rate).Distinct()
        .Select(rate => rate.Range.IsKnown && Term.VariablesOf(rate).All(variable => variable.Bits <= BitsOfARealBound)
            ? rate.Range.High
            : new Interpreter(rate).At(Chain.Initial))
        .Where(rate => rate is > 0 and < 1e100).DefaultIfEmpty(1).Max();

    private Term OutOfReach => field ??= DeadEnds.Find(original, goal.Value);

    /// <summary>Where the goal is known to be out of reach, given some more such states.</summary>
    public Term Hopeless(uint[][] states) => terms.Or(OutOfReach, terms.Any(states.Select(
        state => terms.All(Chain.Variables.Select(variable => terms.Has(variable, variable.Read(state)))))));

    public Transitions Build(Term hopeless)
    {
        Term over = terms.Or(Decided, hopeless);
        Command Guarded(Command command) => command with
        {
            Guard = command.Guard with { Value = terms.And(command.Guard.Value, terms.Not(over)) },
        };
        Checked Sound(DataType type, Term value) => new(type, value, terms.Zero, default);
        Assignment[] reset = Array.ConvertAll(Chain.Variables, variable => new Assignment(
            variable,
            Sound(variable.IsBoolean ? DataType.Bool : DataType.Int, terms.Constant(
                variable.Read(Chain.Initial), variable.IsBoolean)),
            default));
        var restart = new Command(
            default,
            Sound(DataType.Bool, terms.Or(over, Absorbed)),
            [new Branch(Sound(DataType.Double, terms.Number(RestartRate)), reset)]);
        return new Transitions(Chain with
        {
            Decided = Decided,
            Synchronisations =
            [
                .. Chain.Synchronisations.Select(each => each with
                {
                    Modules = [Array.ConvertAll(each.Modules[0], Guarded), .. each.Modules[1..]],
                }),
                new Synchronisation(Chain.RestartAction, [[restart]]),
            ],
        });
    }
}

using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

// The ways in which an action can fire. In each, one command from each of some sets fires.
using Ways = System.Collections.Generic.List<Fvrl.Prism.Checking.Command[][]>;

namespace Fvrl.Prism.Checking;

/// <summary>A command, with its module's name and its action, which is empty if it has none.</summary>
internal sealed record ModuleCommand(string Module, string Action, Command Command);

/// <summary>Works out which commands fire together, by default or as <c>system ... endsystem</c> says.</summary>
internal sealed class Composition(Token[] modules, List<ModuleCommand> commands, TermBuilder terms)
{
    private const string Silent = "";
    private readonly ILookup<string, ModuleCommand> commandsOf = commands.ToLookup(each => each.Module);
    private readonly HashSet<string> moduleNames = [.. modules.Select(module => module.Text)], composed = [];
    private readonly Dictionary<string, SystemSyntax> systemsByName = [];
    private readonly HashSet<string> openSystems = [];

    /// <summary>The names of the commands' actions, and those that the system renames them to.</summary>
    public HashSet<string> Actions { get; } = [.. commands.Select(each => each.Action).Where(name => name != Silent)];

    public Synchronisation[] Read(SystemSyntax[] systems)
    {
        if (systems.Length == 0)
        {
            return [.. commands.GroupBy(each => each.Action).SelectMany(group => group.Key == Silent
                ? group.Select(each => new Synchronisation(Silent, [[each.Command]]))
                : [new Synchronisation(group.Key, [.. group.GroupBy(each => each.Module, each => each.Command)
                    .Select(own => own.ToArray())])])];
        }

        if (Array.Find(systems, system => !systemsByName.TryAdd(NameOf(system), system)) is { Name: var twice })
        {
            throw twice.Place.Error(
                $"There is already a system {(twice.Kind == TokenKind.Quoted ? twice : "without a name")}.");
        }

        SystemSyntax main = systemsByName.GetValueOrDefault("", systems[0]);
        terms.Place = main.Name.Place;
        Dictionary<string, Ways> whole = Compose(main.Process);
        return Array.Find(modules, module => !composed.Contains(module.Text)) is { } missing
            ? throw main.Name.Place.Error($"The system leaves out the module {missing}. It must name each once.")
            : [.. whole.SelectMany(action => action.Value.Select(way => new Synchronisation(action.Key, way)))];
    }

    private static string NameOf(SystemSyntax system) => system.Name.Kind == TokenKind.Quoted ? system.Name.Text : "";

    // A process is the ways of each action in its alphabet. An action that is blocked stays in it, with none.
    private Dictionary<string, Ways> Compose(ProcessSyntax process) => process switch
    {
        ProcessName { Name: { Kind: TokenKind.Quoted } name } => NamedSystem(name),
        ProcessName { Name: var name } => Module(name),
        ParallelSyntax parallel =>
            parallel.Parts.Select(Compose).Aggregate((left, right) => Join(left, right, parallel.Actions)),
        RelabelledSyntax relabelled => relabelled.Steps.Aggregate(Compose(relabelled.Inner), Relabel),
        _ => throw new ArgumentOutOfRangeException(nameof(process)),
    };

    private Dictionary<string, Ways> NamedSystem(Token name)
    {
        SystemSyntax system = systemsByName.GetValueOrDefault(name.Text) ?? throw name.Place.Error(
            $"There is no system {name}.{Spelling.Suggest(name.Text, systemsByName.Keys.Except([""]), '"')}");
        if (!openSystems.Add(name.Text))
        {
            throw name.Place.Error($"The system {name} is defined in terms of itself.");
        }

        Dictionary<string, Ways> process = openSystems.Count <= PrismLimits.Nesting
            ? Compose(system.Process)
            : throw name.Place.Error($"Systems are nested more than {PrismLimits.Nesting} deep.");
        openSystems.Remove(name.Text);
        return process;
    }

    private Dictionary<string, Ways> Module(Token name) =>
        !moduleNames.Contains(name.Text)
            ? throw name.Place.Error($"There is no module {name}.{Spelling.Suggest(name.Text, moduleNames)}")
        : !composed.Add(name.Text)
            ? throw name.Place.Error($"The system has the module {name} twice. It must name each once.")
        : commandsOf[name.Text].GroupBy(each => each.Action, each => each.Command).ToDictionary(
            group => group.Key,
            Ways (group) => group.Key == Silent
                ? [.. group.Select(Command[][] (command) => [[command]])]
                : [[[.. group]]]);

    private Dictionary<string, Ways> Join(
        Dictionary<string, Ways> left, Dictionary<string, Ways> right, Token[]? listed)
    {
        HashSet<string> together = listed is null
            ? [.. right.Keys.Where(action => action != Silent && left.ContainsKey(action))]
            : [.. listed.Select(Known)];
        foreach (string action in together.Union(right.Keys))
        {
            (Ways own, Ways other) = (left.GetValueOrDefault(action, []), right.GetValueOrDefault(action, []));
            left[action] = together.Contains(action) ? Both(own, other) : Either(action, own, other);
        }

        return left;
    }

    private Dictionary<string, Ways> Relabel(Dictionary<string, Ways> process, Relabelling[] step)
    {
        var names = new Dictionary<string, string>();
        foreach ((Token from, Token? to) in step)
        {
            if (!names.TryAdd(Known(from), to?.Text ?? Silent) && to is not null)
            {
                throw from.Place.Error($"{from} is renamed twice.");
            }
        }

        Actions.UnionWith(names.Values.Where(name => name != Silent));
        var relabelled = new Dictionary<string, Ways>();
        foreach ((string action, Ways ways) in process)
        {
            string name = names.GetValueOrDefault(action, action);
            relabelled[name] = Either(name, relabelled.GetValueOrDefault(name, []), ways);
        }

        return relabelled;
    }

    private string Known(Token action) => Actions.Contains(action.Text)
        ? action.Text
        : throw action.Place.Error($"No command has the action {action}.{Spelling.Suggest(action.Text, Actions)}");

    private Ways Both(Ways left, Ways right)
    {
        var ways = new Ways();
        foreach (Command[][] first in left)
        {
            foreach (Command[][] second in right)
            {
                terms.Spend(first.Length + second.Length);
                ways.Add([.. first, .. second]);
            }
        }

        return ways;
    }

    // Commands that fire alone are pooled, so that n interleaved clients of m servers make one way and not n times m.
    private Ways Either(string action, Ways left, Ways right)
    {
        terms.Spend(1 + right.Count);
        if (action != Silent && (left, right) is ([[var first]], [[var second]]))
        {
            return [[[.. first, .. second]]];
        }

        left.AddRange(right);
        return left;
    }
}

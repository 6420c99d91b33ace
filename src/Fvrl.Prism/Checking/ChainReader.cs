using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>Checks a model's declarations against one another, and makes a <see cref="Chain"/> of them.</summary>
internal sealed class ChainReader(
    Declaration[] declarations, Place start, Binder binder, TermBuilder terms, Faults faults)
{
    private readonly Dictionary<string, Declaration> modulesByName = [];
    private readonly Dictionary<Variable, Module?> owners = [];
    private readonly List<string> warnings = [];

    /// <summary>Whether a model is a CTMC rather than a DTMC. Throws if it is neither.</summary>
    public static bool IsContinuous(Declaration[] declarations, Place start) =>
        declarations.OfType<ModelTypeSyntax>().ToArray() switch
        {
            [] when declarations.Length == 0 => throw start.Error($"The model is empty."),
            [] => throw start.Error(
                $"The model names no type, so it is an MDP, which is not read. Begin it with ctmc or dtmc."),
            [var only] => only.Name.Text is "ctmc" or "stochastic",
            [_, var second, ..] => throw second.Name.Place.Error($"The model's type is given twice."),
        };

    public Chain Read()
    {
        warnings.AddRange(Renamings.Check(declarations));
        Module[] modules = ReadModules();
        (VariableSyntax Syntax, Module? Owner)[] declared = DeclareVariables(modules);
        foreach (ConstantSyntax constant in declarations.OfType<ConstantSyntax>())
        {
            binder.ValueOf(constant, constant.Name, binder.Root);
        }

        Variable? last = null;
        Variable[] variables = Array.ConvertAll(declared, each => last = ReadVariable(each.Syntax, each.Owner, last));
        int[] values = [.. declared.Zip(variables, (each, variable) => ReadInitial(each.Syntax, each.Owner, variable))];
        Array.ForEach(variables, binder.Define);
        foreach (Declaration definition in declarations.Where(each => each is FormulaSyntax or LabelSyntax))
        {
            binder.ValueOf(definition, definition.Name, binder.Root);
        }

        Checked? condition = ReadInitBlock(declared.Select(each => each.Syntax));
        List<int[]> starts = condition is null ? [values] : InitialState.Find(condition, variables, terms, most: 2);
        values = starts.FirstOrDefault() ?? throw condition!.Place.Error($"'init ... endinit' allows no state.");
        uint[] initial = new uint[(last?.Word ?? 0) + 1];
        Array.ForEach(variables, variable => variable.Write(initial, values[variable.Index]));
        var composition = new Composition([.. modules.Select(module => module.Name)], ReadCommands(modules), terms);
        Synchronisation[] synchronisations = composition.Read([.. declarations.OfType<SystemSyntax>()]);
        RewardStructure[] rewards = ReadRewards(composition.Actions, synchronisations);
        return new Chain(
            terms, faults, IsContinuous(declarations, start), variables, initial, synchronisations, rewards,
            [.. warnings])
        {
            Starts = starts.Count > 1 ? condition : null,
        };
    }

    private Module[] ReadModules()
    {
        Declaration[] written = [.. declarations.Where(each => each is ModuleSyntax or RenamedModuleSyntax)];
        if (Array.Find(written, module => !modulesByName.TryAdd(module.Name.Text, module)) is { Name: var twice })
        {
            throw twice.Place.Error($"There is already a module {twice}.");
        }

        return written.Length > 0
            ? Array.ConvertAll(written, module => Resolve(module, []))
            : throw start.Error($"The model has no module.");
    }

    private Module Resolve(Declaration module, HashSet<string> copies)
    {
        if (module is not RenamedModuleSyntax { Name: var name, Original: var original } copy)
        {
            return new Module(module.Name, (ModuleSyntax)module, new Scope());
        }

        if (!copies.Add(name.Text))
        {
            throw name.Place.Error($"The module {name} is a renaming of itself.");
        }

        if (copies.Count > PrismLimits.Nesting)
        {
            throw name.Place.Error($"Renamings are nested more than {PrismLimits.Nesting} deep.");
        }

        terms.Place = name.Place;
        terms.Spend(4 * (1 + copy.Renamings.Length));
        Module source = Resolve(
            modulesByName.GetValueOrDefault(original.Text)
                ?? throw original.Place.Error(
                    $"There is no module {original}.{Spelling.Suggest(original.Text, modulesByName.Keys)}"),
            copies);
        return new Module(name, source.Body, new Scope(source.Scope, copy.Renamings));
    }

    private (VariableSyntax Syntax, Module? Owner)[] DeclareVariables(Module[] modules)
    {
        (VariableSyntax Syntax, Module? Owner)[] declared = [.. declarations.OfType<VariableSyntax>()
            .Select(global => (global, (Module?)null))
            .Concat(modules.SelectMany(module => module.Body.Variables.Select(
                local => (local with { Name = module.Scope.Rename(local.Name) }, (Module?)module))))
            .Take(PrismLimits.Variables + 1)];
        Array.ForEach(declared, each => binder.Declare(each.Syntax));
        return declared.Length <= PrismLimits.Variables
            ? declared
            : throw declared[^1].Syntax.Name.Place.Error(
                $"The model has more than {PrismLimits.Variables:N0} variables.");
    }

    private Variable ReadVariable(VariableSyntax syntax, Module? owner, Variable? previous)
    {
        int Bound(Expression? bound, int otherwise) =>
            bound is null
                ? otherwise
                : (int)binder.Evaluate(bound, owner?.Scope ?? binder.Root, DataType.Int, $"a bound of {syntax.Name}");
        bool isBoolean = syntax.Type == DataType.Bool;
        (int low, int high) = isBoolean ? (0, 1) : (Bound(syntax.Low, int.MinValue), Bound(syntax.High, int.MaxValue));
        if (low > high)
        {
            throw syntax.Name.Place.Error($"The range of {syntax.Name} is [{low}..{high}], which is empty.");
        }

        var variable = new Variable(syntax.Name.Text, isBoolean, low, high, previous);
        owners[variable] = owner;
        return variable;
    }

    private int ReadInitial(VariableSyntax syntax, Module? owner, Variable variable)
    {
        if (syntax.Initial is not { } initial)
        {
            return syntax.Low is null ? 0 : variable.Low;
        }

        int value = (int)binder.Evaluate(
            initial, owner?.Scope ?? binder.Root, syntax.Type, $"the initial value of {syntax.Name}");
        return value >= variable.Low && value <= variable.High
            ? value
            : throw initial.Place.Error(
                $"The initial value of {syntax.Name} is {value}, outside its range [{variable.Low}..{variable.High}].");
    }

    private Checked? ReadInitBlock(IEnumerable<VariableSyntax> declared) =>
        (declarations.OfType<InitSyntax>().ToArray(), declared.FirstOrDefault(each => each.Initial is not null)) switch
        {
            ([], _) => null,
            ([_, var second, ..], _) => throw second.Name.Place.Error($"There is already an 'init ... endinit'."),
            (_, { Name: var name }) =>
                throw name.Place.Error($"{name} has an initial value, though there is an 'init ... endinit'."),
            ([var block], _) =>
                binder.Bind(block.Condition, binder.Root, DataType.Bool,
                    "the initial condition") with
                { Place = block.Name.Place },
        };

    private List<ModuleCommand> ReadCommands(Module[] modules)
    {
        var commands = new List<ModuleCommand>();
        foreach (Module module in modules)
        {
            foreach (CommandSyntax command in module.Body.Commands)
            {
                string action = command.Action.Name is { } name ? module.Scope.Rename(name).Text : "";
                Checked guard = binder.Bind(command.Guard, module.Scope, DataType.Bool, "a guard");
                Branch[] branches = Array.ConvertAll(command.Branches, branch => ReadBranch(branch, command, module));
                commands.Add(new(module.Name.Text, action, new Command(command.Action.Place, guard, branches)));
            }
        }

        return commands;
    }

    private Branch ReadBranch(BranchSyntax branch, CommandSyntax command, Module module)
    {
        terms.Spend(20);
        var updated = new HashSet<Variable>();
        Assignment Read(AssignmentSyntax assignment)
        {
            Token name = module.Scope.Rename(assignment.Variable);
            Variable variable = binder.FindVariable(name);
            Place place = assignment.Variable.Place;
            DataType type = variable.IsBoolean ? DataType.Bool : DataType.Int;
            return owners[variable] switch
            {
                null when command.Action.Name is { } action =>
                    throw place.Error(
                        $"The command is synchronised on {action}, so it cannot update the global {name}."),
                { } owner when owner != module =>
                    throw place.Error($"The module {module.Name} cannot update {name}, which belongs to {owner.Name}."),
                _ when !updated.Add(variable) => throw place.Error($"{name} is updated twice."),
                _ => new Assignment(
                    variable, binder.Bind(assignment.Value, module.Scope, type, $"the new value of {name}"), place),
            };
        }

        Checked rate = branch.Rate is null
            ? new Checked(DataType.Int, terms.One, terms.Zero, command.Action.Place)
            : binder.Bind(branch.Rate, module.Scope, DataType.Double, "a rate or probability");
        return new Branch(rate, Array.ConvertAll(branch.Assignments, Read));
    }

    private RewardStructure[] ReadRewards(HashSet<string> actions, Synchronisation[] synchronisations)
    {
        HashSet<string> visible = [.. synchronisations.Select(each => each.Action)], names = [];
        RewardItem Read(RewardItemSyntax item)
        {
            if (item.Action?.Name is { } action && visible.Add(action.Text))
            {
                warnings.Add(actions.Contains(action.Text)
                    ? $"{action.Place}: {action} earns nothing here, since the system hides, renames or blocks it."
                    : throw action.Place.Error(
                        $"No command has the action {action}.{Spelling.Suggest(action.Text, actions)}"));
            }

            return new RewardItem(
                item.Action is null ? null : item.Action.Name?.Text ?? "",
                binder.Bind(item.Guard, binder.Root, DataType.Bool, "a reward's guard"),
                binder.Bind(item.Value, binder.Root, DataType.Double, "a reward"));
        }

        return [.. declarations.OfType<RewardsSyntax>()
            .Select(rewards => rewards.Name.Kind == TokenKind.Quoted && !names.Add(rewards.Name.Text)
                ? throw rewards.Name.Place.Error($"There is already a reward structure {rewards.Name}.")
                : new RewardStructure(
                    rewards.Name.Kind == TokenKind.Quoted ? rewards.Name.Text : null,
                    Array.ConvertAll(rewards.Items, Read)))];
    }

    private sealed class Module(Token name, ModuleSyntax body, Scope scope)
    {
        public Token Name => name;

        public ModuleSyntax Body => body;

        public Scope Scope => scope;
    }
}

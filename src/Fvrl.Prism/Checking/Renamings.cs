using Fvrl.Prism.Syntax;

namespace Fvrl.Prism.Checking;

/// <summary>Looks for renamings in the copies of modules that cannot do what they seem to.</summary>
internal static class Renamings
{
    /// <summary>Throws if a formula is renamed, and returns a warning of any renaming of an unknown name.</summary>
    public static IEnumerable<string> Check(Declaration[] declarations)
    {
        RenamingSyntax[] all = [.. declarations.OfType<RenamedModuleSyntax>().SelectMany(copy => copy.Renamings)];
        HashSet<string> formulas = [.. declarations.OfType<FormulaSyntax>().Select(formula => formula.Name.Text)];
        if (Array.Find(all, renaming => formulas.Contains(renaming.From.Text)) is { From: var formula })
        {
            throw formula.Place.Error(
                $"The formula {formula} cannot be renamed, since formulas are expanded before a renaming applies. ",
                $"Rename what it uses, or make it a constant.");
        }

        HashSet<string> known = [.. declarations.SelectMany(NamesIn).Select(name => name.Text)];
        RenamingSyntax[] others = Array.FindAll(all, renaming => !known.Contains(renaming.From.Text));
        if (Array.Find(others, each => Operators.IsFunction(each.From) && !Operators.IsFunction(each.To)) is { } wrong)
        {
            throw wrong.To.Place.Error($"The function {wrong.From} is renamed to {wrong.To}, which is no function.");
        }

        return Array.Find(others, renaming => !Operators.IsFunction(renaming.From)) is { From: var unknown }
            ? [$"{unknown.Place}: The renaming of {unknown} does nothing, since the model has no such name."
                + Spelling.Suggest(unknown.Text, known)]
            : [];
    }

    private static IEnumerable<Token> NamesIn(Declaration declaration) => declaration switch
    {
        ConstantSyntax or VariableSyntax => [declaration.Name],
        ModuleSyntax module => module.Variables.Select(variable => variable.Name)
            .Concat(module.Commands.Select(command => command.Action.Name).OfType<Token>()),
        RenamedModuleSyntax copy => copy.Renamings.Select(renaming => renaming.To),
        _ => [],
    };
}

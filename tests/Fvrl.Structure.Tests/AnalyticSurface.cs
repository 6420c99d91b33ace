using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Fvrl.Structure.Tests;

/// <summary>The F# library's public surface, with a line for each type and member, as C# sees it.</summary>
internal static class AnalyticSurface
{
    // F# gives these to every record and union. The interfaces in a type's own line stand for them.
    private static readonly string[] Generated = ["CompareTo", "Equals", "GetHashCode", "ToString"];

    private static readonly SymbolDisplayFormat Format = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        memberOptions: SymbolDisplayMemberOptions.IncludeContainingType | SymbolDisplayMemberOptions.IncludeParameters
            | SymbolDisplayMemberOptions.IncludeConstantValue,
        parameterOptions: SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeName
            | SymbolDisplayParameterOptions.IncludeModifiers,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes);

    public static IEnumerable<string> Lines()
    {
        var compilation = CSharpCompilation.Create("Reader", references: Project.Assemblies);
        return Lines(
            compilation.SourceModule.ReferencedAssemblySymbols.Single(assembly => assembly.Name == "Fvrl.Analytic")
                .GlobalNamespace);
    }

    private static IEnumerable<string> Lines(ISymbol symbol) => symbol switch
    {
        INamespaceSymbol space => space.GetMembers().SelectMany(Lines),
        _ when symbol.DeclaredAccessibility != Accessibility.Public || Generated.Contains(symbol.Name) => [],
        INamedTypeSymbol type => type.GetMembers().SelectMany(Lines).Prepend(Describe(type)),
        IMethodSymbol { AssociatedSymbol: null } method =>
            [$"{Show(method)}{Curry(method)}: {Show(method.ReturnType)}"],
        IPropertySymbol property => [$"{Show(property)}: {Show(property.Type)}"],
        IFieldSymbol field => [$"{Show(field)}: {Show(field.Type)}"],
        _ => [],
    };

    private static string Describe(INamedTypeSymbol type) => string.Join(
        ' ',
        [
            Show(type),
            $"({type.TypeKind} in {type.ContainingNamespace})",
            .. type.Interfaces.Select(each => each.Name).Distinct().Order(StringComparer.Ordinal),
        ]);

    // A curried function and a tupled one differ only in this attribute, and F# calls them differently.
    private static string Curry(IMethodSymbol method) =>
        method.GetAttributes().Any(each => each.AttributeClass?.Name == "CompilationArgumentCountsAttribute")
            ? " curried"
            : "";

    private static string Show(ISymbol symbol) => symbol.ToDisplayString(Format);
}

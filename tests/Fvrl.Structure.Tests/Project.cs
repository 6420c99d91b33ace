using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Fvrl.Structure.Tests;

/// <summary>One type's use of another. Each is given with its folder in the project, which is "" at the top.</summary>
internal sealed record Use(string FromFolder, string From, string ToFolder, string To)
{
    public override string ToString() => $"{Path.Join(FromFolder, From)} uses {Path.Join(ToFolder, To)}";
}

/// <summary>
/// A C# project, as the compiler reads it. The source shows what the assembly does not: the folders, and the uses of
/// constants, which are inlined.
/// </summary>
internal sealed class Project
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private readonly CSharpCompilation compilation;

    /// <param name="name">The assembly's name, which is also its top namespace.</param>
    /// <param name="files">Each one's path in the project, with / between folders, and its text.</param>
    public Project(string name, params IEnumerable<(string Path, string Text)> files)
    {
        var language = new CSharpParseOptions(LanguageVersion.Preview);
        compilation = CSharpCompilation.Create(
            name,
            files.Append((Path: "", Text: ImplicitUsings))
                .Select(file => CSharpSyntaxTree.ParseText(file.Text, language, file.Path)),
            Assemblies.Where(assembly => Path.GetFileNameWithoutExtension(assembly.FilePath) != name),
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, allowUnsafe: true));
        Uses = [.. compilation.SyntaxTrees.SelectMany(UsesIn).Distinct()];
    }

    /// <summary>The runtime, the built projects and their packages.</summary>
    public static PortableExecutableReference[] Assemblies { get; } = Array.ConvertAll(
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator),
        path => MetadataReference.CreateFromFile(path));

    /// <summary>The uses that cross from one folder to another.</summary>
    public Use[] Uses { get; }

    /// <summary>The types that are neither public nor in the namespace of their folder.</summary>
    public IEnumerable<string> Misplaced =>
        from type in compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type).OfType<INamedTypeSymbol>()
        where type is { ContainingType: null, DeclaredAccessibility: not Accessibility.Public }
        where type.DeclaringSyntaxReferences[0].GetSyntax() is not CompilationUnitSyntax
        from place in type.Locations
        let expected = $"{compilation.AssemblyName}.{Folder(place.SourceTree!).Replace('/', '.')}".TrimEnd('.')
        where type.ContainingNamespace.ToDisplayString() != expected
        select $"{type.Name}, in {place.SourceTree!.FilePath}, belongs in the namespace {expected}";

    public static Project Read(string name)
    {
        string root = Checkout.At($"src/{name}");
        return new Project(
            name,
            Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(path => (Path.GetRelativePath(root, path).Replace('\\', '/'), File.ReadAllText(path))));
    }

    private static string Folder(SyntaxTree file) => file.FilePath[..Math.Max(0, file.FilePath.LastIndexOf('/'))];

    private IEnumerable<Use> UsesIn(SyntaxTree file)
    {
        SemanticModel model = compilation.GetSemanticModel(file);
        return
            from node in file.GetRoot().DescendantNodes()
            where node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax
            let meaning = model.GetSymbolInfo(node)
            let symbol = meaning.Symbol ?? meaning.CandidateSymbols.FirstOrDefault()
            where symbol is not (null or INamespaceSymbol)
            let home = symbol.Locations.FirstOrDefault()?.SourceTree
            where home is not null && Folder(home) != Folder(file)
            let user = node.Ancestors().OfType<BaseTypeDeclarationSyntax>().LastOrDefault()?.Identifier.Text
            select new Use(
                Folder(file),
                user ?? Path.GetFileNameWithoutExtension(file.FilePath),
                Folder(home),
                (symbol as INamedTypeSymbol ?? symbol.ContainingType).Name);
    }
}

using System.Xml.Linq;

namespace Fvrl.Structure.Tests;

/// <summary>
/// The structure that docs/architecture.md describes. An internal type's namespace must be its folder's, so that a
/// cycle between namespaces is one between folders. A public type keeps its namespace for good, wherever its file goes,
/// and counts under its folder.
/// </summary>
public sealed class LayerTests
{
    // From the top down. A folder may use those on later lines, and those on its own line short of a cycle.
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Fvrl"] =
        [
            "Decisions",
            "Learning Evaluation Exploration Verification",
            "Families",
            "Levels Goals",
            "Estimation",
            "Models",
            "Running",
            "Random Statistics Vectors",
        ],
        ["Fvrl.Prism"] =
        [
            ".",
            "Properties",
            "Analysis",
            "Levels",
            "Surveying",
            "Kernels",
            "Checking",
            "Terms",
            "Syntax",
        ],
        ["Fvrl.Cli"] =
        [
            ".",
            "Commands",
            "Rows",
            "Shell",
            "Families Prism Python",
            "ModelFiles",
            "Saving Reports",
            "CommandLine",
            "Input",
            "Results",
            "Files",
            "Terminal BuiltIn",
        ],
    };

    [Theory]
    [InlineData("Fvrl")]
    [InlineData("Fvrl.Prism")]
    [InlineData("Fvrl.Cli")]
    public void Folders_and_namespaces_keep_their_layers_and_have_no_cycle(string name)
    {
        var project = Project.Read(name);
        string[] faults =
        [
            .. project.Misplaced,
            .. FolderRules.AgainstLayers(project.Uses, Layers[name]),
            .. FolderRules.Cycles(project.Uses),
        ];

        Assert.NotEmpty(project.Uses);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("Fvrl/Fvrl.csproj")]
    [InlineData("Fvrl.Analytic/Fvrl.Analytic.fsproj")]
    public void The_estimators_and_the_exact_answers_refer_to_no_other_project(string file) =>
        Assert.DoesNotContain(
            XDocument.Load(Checkout.At($"src/{file}")).Descendants(),
            item => item.Name.LocalName is "ProjectReference" or "Reference");

    [Fact]
    public void A_cycle_is_found_through_a_constant_a_subfolder_and_a_public_namespace()
    {
        var project = new Project(
            "Toy",
            ("A/Ant.cs", "namespace Toy.A; class Ant { int legs = B.Bee.Legs; }"),
            ("B/Bee.cs", "namespace Toy.B; class Bee { public const int Legs = 6; Cat? foe; }"),
            ("C/Cat.cs", "namespace Toy.B; public class Cat { object food = new A.Inner.Eel(); }"),
            ("A/Inner/Eel.cs", "namespace Toy.A.Inner; class Eel;"));

        Assert.Empty(project.Misplaced);
        Assert.Equal(
            ["a cycle: A/Ant uses B/Bee; B/Bee uses C/Cat; C/Cat uses A/Inner/Eel"], FolderRules.Cycles(project.Uses));
    }

    [Fact]
    public void A_cycle_between_a_folder_and_its_subfolder_is_found() => Assert.Equal(
        ["a cycle: A/Ant uses A/B/Bee; A/B/Bee uses A/Ant"],
        FolderRules.Cycles([new Use("A", "Ant", "A/B", "Bee"), new Use("A/B", "Bee", "A", "Ant")]));

    [Fact]
    public void A_use_of_a_higher_layer_and_a_folder_in_none_are_found()
    {
        Use[] uses = [new("A", "Ant", "B/Inner", "Bee")];

        Assert.Empty(FolderRules.AgainstLayers(uses, ["A", "B"]));
        Assert.Equal(["A/Ant uses B/Inner/Bee, which is above it"], FolderRules.AgainstLayers(uses, ["B", "A"]));
        Assert.Equal(["B is in no layer"], FolderRules.AgainstLayers(uses, ["A"]));
    }

    [Fact]
    public void An_internal_type_outside_the_namespace_of_its_folder_is_found() => Assert.Equal(
        ["Ant, in A/Ant.cs, belongs in the namespace Toy.A"],
        new Project("Toy", ("A/Ant.cs", "namespace Toy.B; class Ant;")).Misplaced);
}

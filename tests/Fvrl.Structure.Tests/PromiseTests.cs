using System.Reflection;

namespace Fvrl.Structure.Tests;

/// <summary>A program that was written against a release keeps working.</summary>
public sealed class PromiseTests
{
    [Fact]
    public void The_kept_program_passes_its_own_checks()
    {
        MethodInfo main = Assembly.Load("Fvrl.KeptProgram").EntryPoint!;

        Assert.Null(Record.Exception(() => main.CreateDelegate<Action<string[]>>()([])));
    }

    [Fact]
    public void The_analytic_library_has_all_that_is_listed_and_no_more()
    {
        string[] found = [.. AnalyticSurface.Lines()];
        string[] listed = [.. Listed("Fvrl.Analytic", "Shipped"), .. Listed("Fvrl.Analytic", "Unshipped")];
        string[] lost = [.. listed.Except(found)], unlisted = [.. found.Except(listed)];

        Assert.True(lost.Length == 0, $"These are listed, but are gone or changed:\n{string.Join('\n', lost)}");
        Assert.True(
            unlisted.Length == 0,
            $"Add these lines to src/Fvrl.Analytic/PublicAPI.Unshipped.txt:\n{string.Join('\n', unlisted)}");
    }

    // The analyzer that tracks the C# libraries accepts a removal that is declared. The promise does not.
    [Theory]
    [InlineData("Fvrl")]
    [InlineData("Fvrl.Prism")]
    public void No_released_member_is_declared_removed(string library) => Assert.DoesNotContain(
        Listed(library, "Unshipped"), line => line.StartsWith("*REMOVED*", StringComparison.Ordinal));

    private static IEnumerable<string> Listed(string library, string list) =>
        File.ReadLines(Checkout.At($"src/{library}/PublicAPI.{list}.txt")).Where(line => line is [not '#', ..]);
}

using Xunit.Sdk;

namespace Fvrl.Tests.Support;

public sealed class AgreementTests
{
    [Fact]
    public void No_estimate_passes_both_as_it_is_and_ten_percent_off()
    {
        (double Value, double Error)[] passed =
        [
            .. from step in Enumerable.Range(-30, 61)
               from error in new[] { 0.001, 0.005, 0.01, 0.0106, 0.012, 0.05 }
               let value = 1 + (0.002 * step)
               where Passes(value, error)
               select (value, error),
        ];
        Assert.Contains(passed, each => each.Value < 0.955);
        Assert.DoesNotContain(passed, each => Passes(1.1 * each.Value, each.Error));
        Assert.DoesNotContain(passed, each => Passes(0.9 * each.Value, each.Error));
    }

    [Theory]
    [InlineData(1, 0.02, "Too imprecise")]
    [InlineData(1.01, 0.001, "10.0 standard errors")]
    [InlineData(double.NaN, 0.001, "Disagrees")]
    [InlineData(1, double.NaN, "Disagrees")]
    public void A_failure_names_its_cause(double value, double error, string cause) => Assert.Contains(
        cause,
        Assert.ThrowsAny<XunitException>(() => Agreement.AssertAgrees(value, error, exact: 1)).Message,
        StringComparison.Ordinal);

    private static bool Passes(double value, double error) =>
        Record.Exception(() => Agreement.AssertAgrees(value, error, exact: 1)) is null;
}

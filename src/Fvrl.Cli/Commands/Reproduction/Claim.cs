namespace Fvrl.Cli.Commands.Reproduction;

internal enum ClaimVerdict
{
    Agrees,
    Differs,

    /// <summary>The run is too noisy to tell.</summary>
    Undecided,
}

/// <summary>
/// Something that a paper says, read as a range in which a measured number should lie. The verdict follows from the
/// number's interval alone.
/// </summary>
/// <param name="Said">The claim, in our words.</param>
/// <param name="Quantity">What was measured for it.</param>
/// <param name="Found">The measurement.</param>
/// <param name="Least">The least value that bears the claim out.</param>
/// <param name="Most">The greatest.</param>
internal sealed record Claim(
    string Said,
    string Quantity,
    Measurement Found,
    double Least = double.NegativeInfinity,
    double Most = double.PositiveInfinity)
{
    public ClaimVerdict Verdict => Found.Low >= Least && Found.High <= Most ? ClaimVerdict.Agrees
        : Found.High < Least || Found.Low > Most ? ClaimVerdict.Differs
        : ClaimVerdict.Undecided;

    public string Needed => Least == Most ? Show(Least)
        : double.IsInfinity(Least) ? $"at most {Show(Most)}"
        : double.IsInfinity(Most) ? $"at least {Show(Least)}"
        : $"{Show(Least)} to {Show(Most)}";

    private static string Show(double bound) => Plain.Number(bound, 5);
}

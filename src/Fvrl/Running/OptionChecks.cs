namespace Fvrl.Running;

/// <summary>The one way in which settings and options refuse a value.</summary>
internal static class OptionChecks
{
    /// <summary>Unless the condition holds, throws an error that names the option and its range.</summary>
    public static void Require(bool holds, string name, string range)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, $"{name} must be {range}.");
        }
    }
}

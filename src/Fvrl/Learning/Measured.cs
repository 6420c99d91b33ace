namespace Fvrl.Learning;

/// <summary>A number and its standard error.</summary>
internal readonly record struct Measured(double Value, double Error)
{
    public double Low(double errors) => Value - (errors * Error);

    public double High(double errors) => Value + (errors * Error);

    /// <summary>The most that its magnitude can be, within so many errors.</summary>
    public double Most(double errors) => Math.Abs(Value) + (errors * Error);
}

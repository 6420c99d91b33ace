using Fvrl.Analytic;
using Fvrl.Cli.Families.Measurements;
using Fvrl.Models;

namespace Fvrl.Cli.Families.Queueing;

/// <summary>A law of times, as the simulator and as the analytic core take it.</summary>
/// <param name="Law">For the simulator.</param>
/// <param name="Exact">For the analytic core.</param>
internal sealed record LawInput(TimeLaw Law, ServiceLaw Exact)
{
    private static readonly string[] Names =
        ["exponential", "fixed", "gamma", "lognormal", "weibull", "hyperexponential", "pareto", "uniform", "measured"];

    /// <summary>One over the mean, with the very digits that the file gave for it.</summary>
    public double Rate { get; private init; } = 1 / Law.Mean;

    public string Warning { get; private init; } = "";

    /// <summary>Its letter in Kendall's notation.</summary>
    public string Letter => Law.IsExponential ? "M" : Law.Variation == 0 ? "D" : "G";

    /// <summary>
    /// Reads a law's table, or the rate that may stand for an exponential one. Null if there is neither.
    /// </summary>
    public static LawInput? Read(TomlSection table, string key, string? rateKey, ModelFolder folder)
    {
        if (rateKey is not null && table.Has(rateKey))
        {
            double rate = table.Has(key)
                ? throw table.Error(key, $"Both '{key}' and '{rateKey}' are given. Keep one.")
                : table.Number(rateKey, Bounds.Rate);
            return Exponential(Math.Clamp(1 / rate, Limits.SmallestRate, Limits.LargestRate)) with { Rate = rate };
        }

        if (table.Has(key) && !table.IsTable(key))
        {
            throw table.Error(key, $"'{key}' must be a law, as in {key} = {{ law = \"exponential\", mean = 2 }}.");
        }

        TomlSection? law = table.Section(key);
        try
        {
            return law is null ? null : Read(law, folder);
        }
        catch (ModelException exception)
        {
            throw table.Error(key, exception.Message);
        }
    }

    private static LawInput Exponential(double mean) => new(TimeLaw.Exponential(mean), ServiceLaw.NewExponential(mean));

    private static LawInput Read(TomlSection table, ModelFolder folder)
    {
        string name = table.Choice("law", Names);
        double Mean() => table.Number("mean", Bounds.Rate);
        LawInput Of(
            double first, double second, Func<double, double, TimeLaw> law, Func<double, double, ServiceLaw> exact) =>
            law(first, second) is var made && made.IsExponential ? Exponential(made.Mean)
            : made.Variation == 0 ? Fixed(made.Mean)
            : new(made, exact(first, second));
        double Cv() => table.Number("cv", Bounds.Any);
        return name switch
        {
            "exponential" => Exponential(Mean()),
            "fixed" => Fixed(Mean()),
            "gamma" => Of(Mean(), Cv(), TimeLaw.Gamma, ServiceLaw.NewGamma),
            "lognormal" => Of(Mean(), Cv(), TimeLaw.Lognormal, ServiceLaw.NewLognormal),
            "weibull" => Of(Mean(), Cv(), TimeLaw.Weibull, ServiceLaw.NewWeibull),
            "hyperexponential" => Of(Mean(), Cv(), TimeLaw.Hyperexponential, ServiceLaw.NewHyperexponential),
            "pareto" => Of(Mean(), table.Number("shape", Bounds.Any), TimeLaw.Pareto, ServiceLaw.NewPareto),
            "uniform" => Of(
                table.Number("low", Bounds.NotNegative), table.Number("high", Bounds.Positive), TimeLaw.Uniform,
                    ServiceLaw.NewUniform),
            _ => Measured(table, folder),
        };
    }

    private static LawInput Fixed(double time) => new(TimeLaw.Fixed(time), ServiceLaw.NewMeasured([time]));

    private static LawInput Measured(TomlSection table, ModelFolder folder)
    {
        string file = table.Text("file");
        var hints = new SheetHints(table.OptionalText("column"), table.OptionalText("decimal"));
        MeasuredTimes times = hints.Decimal is null or "." or ","
            ? MeasuredTimes.Read(folder, file, hints)
            : throw table.Error(
                "decimal", "'decimal' is the mark before the file's decimals; it must be \".\" or \",\".");
        table.Resolved["sha256"] = times.Digest;
        table.Resolved["measurements"] = times.Times.Length;
        return new(times.Law, ServiceLaw.NewMeasured(times.Times)) { Warning = times.Warning };
    }
}

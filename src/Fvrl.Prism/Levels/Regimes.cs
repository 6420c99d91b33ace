using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>A condition on other variables, and the cost of a unit of rise while it lasts.</summary>
internal sealed record Regime(Term Condition, double Slope);

/// <summary>
/// Finds the values of other variables under which a quantity rises more easily: a server that is down, a burst of
/// arrivals, a full queue downstream. Each is tried by writing it into the states that a probe met.
/// </summary>
internal sealed class Regimes(Costs costs, Term quantity, Probe probe, Variable[] aside)
{
    private const int MostValuesTried = 9, MostKept = 8, States = 24;
    private readonly Survey survey = costs.Survey;
    private readonly List<Weighted> states = probe.States.Thin(States);

    /// <summary>The regimes that matter, and the cost of a unit outside them, given its measured mean.</summary>
    public (double UsualSlope, List<Regime> Regimes) Find(double slope)
    {
        Variable[] others = [.. Term.VariablesOf(Term.VariablesOf(quantity)
            .SelectMany(variable => survey.Effects[variable]
            .SelectMany(effect => new[] { effect.Flow.Guard, effect.Flow.Rate, effect.ValueOf(variable) })))
            .Except(aside)];
        var helpful = new List<Setting[]>();
        foreach (Variable variable in others.Where(
            _ => states.Count > 0 && costs.SpendOnOthers(20L * MostValuesTried * States * survey.Expander.Cost)))
        {
            double Load(int value) => DriftWith([new Setting(variable, value)]) is var drift && drift.Up > 0
                ? drift.Up / (drift.Up + drift.Down)
                : 0;
            double usual = Load(variable.Read(survey.Home));
            helpful.Add(
                [.. Values(variable).Where(value => Load(value) > 1.001 * usual).OrderBy(Load).Select(
                    value => new Setting(variable, value))]);
        }

        // Each setting alone, and then the variables at their worst, more and more of them at once.
        Setting[] worst =
            [.. helpful.Where(settings => settings.Length > 0).Select(settings => settings[^1]).OrderBy(Entry)];
        if (worst.Length == 0)
        {
            return (slope, []);
        }

        double usualSlope = Math.Max(
            slope,
            SlopeWith([.. worst.Select(each => each with { Value = each.Variable.Read(survey.Home) })]) ?? slope);
        List<Regime> regimes = [.. Enumerable.Range(2, worst.Length - 1).Reverse().Select(count => worst[..count])
            .Concat(helpful.SelectMany(settings => settings.Reverse()).Select(setting => new[] { setting }))
            .Select(settings => new Regime(Condition(settings), SlopeWith(settings) ?? usualSlope))
            .Where(regime => regime.Slope < 0.9 * usualSlope && regime.Slope < 1.1 * slope)
            .OrderBy(regime => regime.Slope)
            .Take(MostKept)];
        return (regimes.Count > 0 ? usualSlope : slope, regimes);
    }

    private static IEnumerable<int> Values(Variable variable) =>
        variable.Bits == 32 ? [] : Enumerable.Range(0, MostValuesTried)
            .Select(i => (int)(variable.Low + (((long)variable.High - variable.Low) * i / (MostValuesTried - 1))))
            .Distinct();

    private double Entry(Setting setting) =>
        costs.Of(Condition([setting])) is { } cost ? new Interpreter(cost).At(survey.Home) : double.MaxValue;

    private Term Condition(Setting[] settings) =>
        costs.Terms.All(settings.Select(setting => costs.AsFarAs(setting.Variable, setting.Value)));

    private List<Weighted> StatesWith(Setting[] settings) => states.ConvertAll(each =>
    {
        uint[] state = [.. each.State];
        Array.ForEach(settings, setting => setting.Variable.Write(state, setting.Value));
        return each with { State = state };
    });

    private Drift DriftWith(Setting[] settings) => Drift.In(StatesWith(settings), quantity, survey.Expander);

    private double? SlopeWith(Setting[] settings)
    {
        // The states made here may lack what a repair needs, and then its own rate stands in.
        double Ending(Setting setting) =>
            Drift.In(StatesWith(settings), costs.Terms.AsNumber(
                costs.Terms.Has(setting.Variable, setting.Value)), survey.Expander).Down is > 0 and var rate
                    ? rate
                    : survey.Effects[setting.Variable].Select(costs.RateOf).DefaultIfEmpty(0).Max();
        return costs.SpendOnOthers(20L * (1 + settings.Length) * States * survey.Expander.Cost)
            ? DriftWith(settings).Slope(settings.Sum(Ending))
            : null;
    }

    private sealed record Setting(Variable Variable, int Value);
}

using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Goals;

/// <summary>The last steps from what a <see cref="FormulaExperiment"/> found to what the user sees.</summary>
internal static class FormulaAnswer
{
    /// <summary>The answer where the start decides it, so that nothing was simulated.</summary>
    public static Estimate Known(Estimate run, double value)
    {
        var blank = new Estimate { Events = run.Events, PilotEvents = run.PilotEvents };
        return !double.IsFinite(value)
            ? blank with { Status = RunStatus.Unreliable, Warnings = ["The formula has no finite value."] }
            : blank with
            {
                Value = value,
                Log10 = value == 0 ? null : Math.Log10(Math.Abs(value)),
                StandardError = 0,
                Low = value,
                High = value,
                RelativeError = 0,
                RelativeHalfWidth = 0,
                Warnings = ["The start state decides this, so the value is exact."],
            };
    }

    /// <summary>Adds the surveys' events, and the cut if there is one.</summary>
    public static Estimate WithPlan(Estimate estimate, FormulaPlan plan)
    {
        var sizes = estimate.Plan.ToDictionary();
        if (plan.Operands is [{ Cut: not null } only])
        {
            sizes["simulated_to"] = only.Size.Time;
        }

        return estimate with
        {
            Plan = sizes,
            SurveyEvents = plan.Operands
                .SelectMany(each => each.Surveys.Concat(each.Ratios.Select(ratio => ratio.Ladder.Survey)))
                .Sum(survey => survey?.Events ?? 0),
        };
    }

    /// <summary>Keeps a chance from passing 1, and turns to the side that was asked for.</summary>
    public static Estimate OfOperand(Estimate estimate, Operand operand, OperandPlan plan)
    {
        if (operand.IsChance && estimate.Value is { } value)
        {
            estimate = estimate with
            {
                Value = Math.Min(1, value),
                Log10 = value > 1 ? 0 : estimate.Log10,
                Low = estimate.Low > 1 ? 1 : estimate.Low,
                High = estimate.High > 1 ? 1 : estimate.High,
            };
        }

        return plan.IsComplement ? Question.Complement.Answer(estimate) : estimate;
    }
}

using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>What a model's survey found, as a plan keeps it, and the events that it took.</summary>
internal sealed record SurveyRecord(string Findings, long Events);

/// <summary>One run's model, before and after its survey.</summary>
internal sealed class SurveyedModel(Model model)
{
    private readonly Lock gate = new();
    private readonly ModelSurvey? needed = model.Survey;
    private SurveyRecord? applied;

    /// <summary>The model as the last plan had it.</summary>
    public Model Current { get; private set; } = model;

    /// <summary>Surveys the model, if it needs that, and goes on with what was found.</summary>
    public SurveyRecord? Survey(EventMeter meter)
    {
        long before = meter.Events;
        SurveyRecord? record = needed is { } survey ? new(survey.Run(meter), meter.Events - before) : null;
        Given(record);
        return record;
    }

    /// <summary>Goes on with a saved plan's survey. The first release saved none, so then it is made again.</summary>
    public void Recall(SurveyRecord? saved, EventMeter meter) => Given(saved ?? Survey(meter));

    /// <summary>The model for a plan.</summary>
    public Model Given(SurveyRecord? record)
    {
        lock (gate)
        {
            if (needed is { } survey && record is not null && record != applied)
            {
                (applied, Current) = (record, survey.Apply(record.Findings).WithLevel(Current.Choice));
            }

            return Current;
        }
    }

    /// <summary>The answer to the model's question, from the ratio that the run estimated.</summary>
    public Estimate Answer(Estimate ratio) => Current.Question.Answer(ratio with
    {
        Level = ratio.Level ?? Current.Level.Text,
        SurveyEvents = applied?.Events ?? (needed is null ? 0 : ratio.Events),
        Warnings = [.. ratio.Warnings.Select(warning => warning.TrimEnd()), .. Current.Warnings],
    });
}

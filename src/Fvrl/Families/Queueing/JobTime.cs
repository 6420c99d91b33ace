using Fvrl.Families.Queueing;

namespace Fvrl.Models;

/// <summary>A wait or a response in a <see cref="QueueNetwork"/>, of the jobs that are served. Immutable.</summary>
public sealed class JobTime
{
    private readonly QueueingModels models;
    private readonly Gauge gauge;

    internal JobTime(QueueingModels models, Gauge gauge) => (this.models, this.gauge) = (models, gauge);

    /// <summary>The model whose answer is the mean.</summary>
    /// <exception cref="ModelException">The mean is infinite.</exception>
    public Model Mean()
    {
        models.CheckMean(gauge);
        return models.Build(gauge);
    }

    /// <summary>
    /// The model whose answer is the share of the jobs that take longer than a time, which is at least 0.
    /// </summary>
    public Model LongerThan(double time) => time is >= 0 and < double.PositiveInfinity
        ? models.Build(gauge with { LongerThan = time })
        : throw new ArgumentOutOfRangeException(nameof(time), "The time must be finite, and at least 0.");

    /// <summary>
    /// The model whose answer is the time within which a share of the jobs, between 0 and 1, is done. The ladder and
    /// plain simulation take it.
    /// </summary>
    public Model Quantile(double share)
    {
        if (share is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(share), "The share must be between 0 and 1.");
        }

        Model anyTime = LongerThan(0);
        var search = new QuantileSearch(models, gauge, 1 - share);
        return new Model(anyTime.Dynamics, search.QuestionAt(0, null), anyTime.Level) { Survey = search };
    }
}

using System.Globalization;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Decisions.Responses;

/// <summary>
/// A model's answer as a function of its constants, read only where and as precisely as a decision needs. Once the
/// run's budget is spent or it is cancelled, a reading throws <see cref="RunStoppedException"/>.
/// </summary>
internal abstract class Response(IReadOnlyList<ConstantRange> ranges)
{
    /// <summary>The relative error of a first look, which serves a point that is far from mattering.</summary>
    public const double Rough = double.PositiveInfinity;

    private readonly OrderedDictionary<string, Reading> readings = [];

    public IReadOnlyList<ConstantRange> Ranges => ranges;

    /// <summary>The latest reading at each point, in the order that they were first read in.</summary>
    public IReadOnlyList<Reading> Readings => readings.Values;

    public long Events { get; protected set; }

    /// <summary>Whether even a first look takes seconds, as where a simulator's calls are dear.</summary>
    public virtual bool IsDear => false;

    public Dictionary<string, double> Named(double[] values) =>
        ranges.Zip(values).ToDictionary(each => each.First.Name, each => each.Second);

    /// <summary>Such as "up=36, down=32".</summary>
    public string Label(double[] values) =>
        string.Join(", ", ranges.Zip(values, (range, value) => Invariant($"{range.Name}={value:G12}")));

    public Reading? Known(double[] values) => readings.GetValueOrDefault(Key(values));

    /// <summary>Reads a point to a relative standard error, unless it has been, or more samples cannot help.</summary>
    public Reading Read(double[] values, double error = Rough)
    {
        Reading known = Known(values) ?? Keep(Measure(values, Rough, Effort.Usual));
        return !known.IsSound || double.IsInfinity(error) || known.IsWithin(error)
            ? known
            : Keep(Measure(values, error, Effort.Usual));
    }

    /// <summary>Takes a first look at a point that should not cost much, however poor the reading is then.</summary>
    public Reading Glance(double[] values) => Known(values) ?? Keep(Measure(values, Rough, Effort.Glance));

    /// <summary>Reads a point only if that takes no simulation.</summary>
    public virtual Reading? Solve(double[] values) => Read(values);

    /// <summary>Reads a point that the decision rests on again, if it may have failed for want of events.</summary>
    public Reading Insist(double[] values) => Read(values) is { IsSound: false, IsCapped: true }
        ? Keep(Measure(values, Rough, Effort.Unlimited))
        : Known(values)!;

    protected static string Key(double[] values) =>
        string.Join(' ', values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    protected abstract Reading Measure(double[] values, double error, Effort effort);

    protected Reading Keep(Reading reading) => readings[Key(reading.Values)] = reading;

    /// <summary>How many events a first look may take.</summary>
    protected enum Effort
    {
        Glance,
        Usual,
        Unlimited,
    }
}

using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Examples;

// A busy server with Pareto services. For what share of the time has its job been in service for over 9?
public sealed class LongServices : ISimulator<double>
{
    private static readonly AgedClock Service = new(logSurvival: time => -20 * Math.Log(1 + time));

    public double Start => 0;

    public Transition<double> Step(double age, RandomStream random)
    {
        // Over so short a span, the service is about as likely to go on as to end.
        double span = (1 + age) / 25;
        double? end = Service.RingsWithin(age, span, random);
        double duration = end ?? span, late = Math.Clamp(age + duration - 9, 0, duration);
        return new(end is null ? age + span : 0, duration, late);
    }
}

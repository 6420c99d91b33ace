using Fvrl.Decisions;
using Fvrl.Decisions.Responses;
using Fvrl.Random;
using Fvrl.Running;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Decisions;

/// <summary>
/// A known function behind the noise of a ladder of ordinary work, so that the searches' decisions can be tried on many
/// shapes and seeds in no time. Where the function is NaN, the model is not valid.
/// </summary>
internal sealed class NoisyResponse(Func<double[], double> truth, long seed, params ConstantRange[] ranges)
    : Response(ranges)
{
    private const double Work = 1e4, PilotEvents = 6e6, FirstEvents = 1.5e6;

    private readonly RandomStream random = new(seed);
    private readonly Dictionary<string, (double Events, double Noise)> runs = [];

    public override Reading? Solve(double[] values) => null;

    protected override Reading Measure(double[] values, double error, Effort effort)
    {
        if (double.IsNaN(truth(values)))
        {
            return new Reading(values, null) { Error = "It is not valid." };
        }

        // The total noise is a Brownian motion in the events.
        (double before, double noise) = runs.GetValueOrDefault(Key(values));
        double events = Math.Max(before + FirstEvents, 1.01 * Work / (error * error));
        noise += Math.Sqrt(Work * (events - before)) * Normal.InvCDF(0, 1, random.NextDouble());
        runs[Key(values)] = (events, noise);
        Events += (long)(events - before + (before == 0 ? PilotEvents : 0));
        double value = truth(values) * (1 + (noise / events));
        return new Reading(values, new Estimate
        {
            Value = value,
            Log10 = Math.Log10(Math.Abs(value)),
            RelativeHalfWidth = Math.Sqrt(Work / events),
        });
    }
}

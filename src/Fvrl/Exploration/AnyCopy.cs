using Fvrl.Running;
using Fvrl.Statistics;
using MathNet.Numerics;

namespace Fvrl.Exploration;

/// <summary>
/// Turns one copy's chance p into 1 − (1 − p)^N, the chance that any of N passes. That rises with p, so the ends of an
/// interval map to the ends of one with the same confidence.
/// </summary>
internal static class AnyCopy
{
    public static Estimate Of(Estimate one, long copies)
    {
        if (one.Log10 is not { } log10)
        {
            return one;
        }

        double Ln(double factor) => AnyLn((log10 * Math.Log(10)) + Math.Log(Math.Max(0, factor)), copies);
        double ln = Ln(1);
        double Share(double factor) => Math.Exp(Ln(factor) - ln);
        Estimate any = one with { Value = Math.Exp(ln), Log10 = ln / Math.Log(10) };
        if (one.RelativeHalfWidth is not { } width)
        {
            return any;
        }

        double halfWidth = Math.Max(1 - Share(1 - width), Share(1 + width) - 1);
        double? error = width > 0 ? one.RelativeError * halfWidth / width : 0;
        return any with
        {
            Low = Math.Exp(Ln(1 - width)),
            High = Math.Exp(Ln(1 + width)),
            RelativeHalfWidth = halfWidth,
            RelativeError = error,
            StandardError = error * any.Value,
            Convergence = [.. one.Convergence.Select(point => point with
            {
                Ratio = Share(point.Ratio),
                HalfWidth = Share(point.Ratio) - Share(point.Ratio - point.HalfWidth),
            })],
        };
    }

    private static double AnyLn(double oneLn, long copies) => oneLn switch
    {
        >= 0 => 0,
        < -100 => oneLn + Math.Log(copies),
        _ => Math.Log(-Exponential.MinusOne(copies * SpecialFunctions.Log1p(-Math.Exp(oneLn)))),
    };
}

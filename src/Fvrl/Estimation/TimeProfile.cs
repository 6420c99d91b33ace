using Fvrl.Models;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>When, between the start of an attempt and its deadline, a replication's reward was earned.</summary>
internal sealed class TimeProfile
{
    /// <summary>The equal spans that the time is cut into.</summary>
    public const int Spans = 32;

    private readonly double[] band = new double[Spans];
    private readonly WideDouble[] totals = new WideDouble[Spans];

    /// <summary>Notes what a chunk of particles earned below a ceiling, given the levels that they had.</summary>
    public void Note(Visits visits, ReadOnlySpan<float> levels, float ceiling, double weight)
    {
        ReadOnlySpan<double> rewards = visits.Rewards.Span, moments = visits.Marks.Span;
        for (int i = 0; i < levels.Length; i++)
        {
            if (rewards[i] != 0 && levels[i] < ceiling)
            {
                band[Math.Clamp((int)Math.Ceiling(moments[i] * Spans) - 1, 0, Spans - 1)] += weight * rewards[i];
            }
        }
    }

    /// <summary>Ends a band, each of whose particles stood for so much.</summary>
    public void Close(WideDouble each)
    {
        for (int span = 0; span < Spans; span++)
        {
            (totals[span], band[span]) = (totals[span] + (each * band[span]), 0);
        }
    }

    /// <summary>Writes each span's share of the whole reward.</summary>
    public void Write(WideDouble whole, Span<double> shares)
    {
        for (int span = 0; span < Spans && whole.Mantissa != 0; span++)
        {
            shares[span] = totals[span].Over(whole);
        }
    }
}

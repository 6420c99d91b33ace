using System.Runtime.CompilerServices;
using Fvrl.Random;

namespace Fvrl.Evaluation.Tabular;

/// <summary>The paper's Algorithm 1. With another <see cref="TransitionSampler"/> it is TD(λ) or ASA.</summary>
internal sealed class TabularLearner : PathLearner
{
    // Any trace that depends on the past alone leaves the same fixed point, so dropping faint entries adds no bias.
    private const double FaintTrace = 1e-3;
    private readonly TabularModel table;
    private readonly TransitionSampler sampler;
    private readonly double decay;
    private readonly double[] values, traces, visits, stepSizes;
    private readonly int[] eligible;
    private int state, eligibleCount;

    public TabularLearner(TabularModel table, EvaluationOptions options)
        : base(options, table.Discount)
    {
        int count = table.Count;
        (this.table, decay) = (table, table.Discount * options.TraceDecay);
        (values, traces, visits, stepSizes) =
            (new double[count], new double[count], new double[count], new double[count]);
        eligible = new int[count + 1];
        sampler = TransitionSampler.For(table.Choose(options.Method), table, values, options.Clamp, isDefensive: false);
    }

    protected override void StartEpisode()
    {
        state = table.Start;
        while (eligibleCount > 0)
        {
            traces[eligible[--eligibleCount]] = 0;
        }
    }

    protected override void Step(RandomStream random)
    {
        // (a) The state becomes eligible. A visit removes a share α (1 - γ) / (1 - γλ) of the slowest error, so this
        // schedule makes that error fall as visits^-1.5, faster than the noise.
        eligible[eligibleCount] = state;
        eligibleCount += Unsafe.BitCast<bool, byte>(traces[state]++ == 0);

        stepSizes[state] = GivenStepSize ?? (1 - decay) * 1.5 / (3 + (visits[state]++ * (1 - table.Discount)));

        // (c) to (e). The sampler also does (g) and (h).
        Draw draw = sampler.Next(state, random);
        RequireBounded(values[state], draw.Reward);
        double error = (draw.Weight * (draw.Reward + (table.Discount * values[draw.Next]))) - values[state];

        // (f) and (i). The paper lets γλw pass 1, and a run of such steps then throws the values far off.
        Spread(error, Math.Min(1, decay * draw.Weight));
        state = draw.Next;
    }

    protected override (double Value, double Rate) AtStart() => (values[table.Start], sampler.Rate(table.Start));

    protected override (double[] Parameters, double[] Rates) Finish() =>
        (values, [.. Enumerable.Range(0, table.Count).Select(sampler.Rate)]);

    // Which traces turn faint cannot be predicted, so they are dropped without a branch.
    private void Spread(double error, double fade)
    {
        (double[] values, double[] traces, double[] stepSizes) = (this.values, this.traces, this.stepSizes);
        Span<int> states = eligible.AsSpan(0, eligibleCount);
        int kept = 0;
        foreach (int each in states)
        {
            double trace = traces[each];
            int stays = Unsafe.BitCast<bool, byte>(trace * fade >= FaintTrace);
            values[each] += stepSizes[each] * trace * error;
            traces[each] = trace * fade * stays;
            states[kept] = each;
            kept += stays;
        }

        eligibleCount = kept;
    }
}

using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// The signs by which a state's regime is told: each variable that matters, and which moves fire and how fast. A regime
/// may be a relation between variables that each look usual, but it can only matter by changing some rate.
/// </summary>
internal sealed unsafe class RegimeSigns
{
    private readonly Kernel kernel;
    private readonly Frame frame;

    public RegimeSigns(Survey survey)
    {
        TermBuilder terms = survey.Chain.Terms;
        Term[] signs =
        [
            .. survey.Chain.Variables.Where(survey.Relevant.Contains).Select(each => terms.AsNumber(terms.Read(each))),
            .. survey.Jumps.Moves.Where(move => move.Written.Any(survey.Relevant.Contains))
                .Select(move => move.Rate).Distinct().Where(rate => Term.VariablesOf(rate).Length > 1),
        ];
        kernel = Kernel.Of(survey.Chain, draws: 0, [.. signs.Select(sign => new Output(sign))]);
        frame = new Frame(kernel, Kernel.Block);
        Usual = new double[signs.Length];
        Dictionary<uint[], double[]> seen =
            survey.Usual.Select(visit => visit.State).Distinct().ToDictionary(state => state, Of);
        for (int sign = 0; sign < signs.Length; sign++)
        {
            survey.Meter.Poll();
            Usual[sign] = survey.Usual.Median(state => seen[state][sign]);
        }
    }

    /// <summary>Each sign's median.</summary>
    public double[] Usual { get; }

    /// <summary>Roughly the operations in reading one state's signs.</summary>
    public int Cost => kernel.Operations;

    /// <summary>A sign in a row of the last <see cref="Read"/>.</summary>
    public double this[int sign, int row] => frame.Doubles(sign)[row];

    public double[] Of(uint[] state)
    {
        frame.BindState(state);
        frame.Run(1);
        double[] signs = new double[Usual.Length];
        for (int sign = 0; sign < signs.Length; sign++)
        {
            signs[sign] = this[sign, 0];
        }

        return signs;
    }

    public void Read(PlainRuns runs)
    {
        runs.Bind(frame);
        frame.Run(runs.Count);
    }
}

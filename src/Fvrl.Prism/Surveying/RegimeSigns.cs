using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;
using Fvrl.Vectors;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// The signs by which a state's regime is told: each variable that matters, and which moves fire and how fast. A regime
/// may be a relation between variables that each look usual, but it can only matter by changing some rate.
/// </summary>
internal sealed unsafe class RegimeSigns
{
    private readonly Kernel kernel;
    private readonly PinnedBuffer<double> columns;

    public RegimeSigns(Survey survey)
    {
        TermBuilder terms = survey.Chain.Terms;
        Term[] signs =
        [
            .. survey.Chain.Variables.Where(survey.Relevant.Contains).Select(each => terms.AsNumber(terms.Read(each))),
            .. survey.Jumps.Moves.Where(move => move.Written.Any(survey.Relevant.Contains))
                .Select(move => move.Rate).Distinct().Where(rate => Term.VariablesOf(rate).Length > 1),
        ];
        kernel = new Kernel(survey.Chain.Words, signs);
        columns = new PinnedBuffer<double>(kernel.Columns * Kernel.Stride);
        Usual = new double[signs.Length];
        Dictionary<uint[], double[]> seen = survey.Usual.Select(visit => visit.State).Distinct().ToDictionary(state => state, Of);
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
    public double this[int sign, int row] => columns.Pointer[((kernel.FirstOutput + sign) * Kernel.Stride) + row];

    public double[] Of(uint[] state)
    {
        for (int word = 0; word < state.Length; word++)
        {
            Kernel.Broadcast(columns.Pointer + (word * Kernel.Stride), Columns.ToDouble(state[word]));
        }

        kernel.Run(columns.Pointer, 1);
        double[] signs = new double[Usual.Length];
        for (int sign = 0; sign < signs.Length; sign++)
        {
            signs[sign] = this[sign, 0];
        }

        return signs;
    }

    public void Read(PlainRuns runs)
    {
        runs.CopyWords(columns.Pointer);
        kernel.Run(columns.Pointer, runs.Count);
    }
}

using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Families;

/// <summary>
/// Particles of a loss network: the level, and then each class's jobs as a float. Branch 2c is an arrival of class c,
/// and branch 2c + 1 a departure.
/// </summary>
internal sealed unsafe class NetworkPopulation(NetworkDynamics model, Level level)
    : ColumnPopulation(1 + model.Classes.Length, level)
{
    private readonly NetworkClass[] classes = model.Classes;
    private readonly float[] jobs = new float[model.Classes.Length];
    private readonly bool suitsKernel = NetworkKernel.Suits(model);
    private NetworkKernel? kernel;

    public override bool IsVectorised => true;

    public override int Dimensions => classes.Length;

    public override double Coordinate(int index, int dimension) => Jobs(dimension)[index];

    protected override void Reset(int index)
    {
        Array.Clear(jobs);
        Write(index);
    }

    protected override Visit MoveOne(int index, RandomStream random)
    {
        Visit visit = Read(index);
        int branch = Branch(random.NextDouble() / visit.Time), c = branch / 2;
        if (c < jobs.Length)
        {
            jobs[c] += branch % 2 == 1 ? -1 : model.IsBlocked(c, jobs[c], model.Units(jobs)) ? 0 : 1;
        }

        Write(index);
        return visit;
    }

    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        if (!suitsKernel)
        {
            return base.Move(start, count, random, visits);
        }

        kernel ??= new NetworkKernel(model);
        uint* draws = random.Draw(count);
        if (kernel.Choose(Floats + start, Stride, count, draws))
        {
            for (int i = 0; i < count; i++)
            {
                if (kernel.IsTooClose(i))
                {
                    kernel.Overrule(i, Branch(CoarseDraw.Refine(draws[i], random.Stream) / Read(start + i).Time));
                }
            }
        }

        return kernel.Move(Floats + start, Stride, count, visits);
    }

    public float* Jobs(int c) => Floats + ((c + 1) * Stride);

    /// <summary>A slot's jobs of each class, valid until the next call.</summary>
    public ReadOnlySpan<float> JobsOf(int index)
    {
        for (int c = 0; c < jobs.Length; c++)
        {
            jobs[c] = Jobs(c)[index];
        }

        return jobs;
    }

    private Visit Read(int index) => model.Visit(JobsOf(index));

    private void Write(int index)
    {
        for (int c = 0; c < jobs.Length; c++)
        {
            Jobs(c)[index] = jobs[c];
        }
    }

    // The branch at a position in the list of rates of the state last read. Rounding may leave it past them all.
    private int Branch(double position)
    {
        for (int c = 0; c < jobs.Length; c++)
        {
            if ((position -= classes[c].Arrival) < 0)
            {
                return 2 * c;
            }

            if ((position -= jobs[c] * classes[c].Service) < 0)
            {
                return (2 * c) + 1;
            }
        }

        return 2 * jobs.Length;
    }
}

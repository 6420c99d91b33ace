using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Families;

/// <summary>Particles of a loss network: the level, and then each class's jobs as a float.</summary>
internal sealed unsafe class NetworkPopulation(NetworkDynamics model, Level level)
    : ColumnPopulation(1 + model.Rule.Classes.Length, level)
{
    private readonly NetworkRule rule = model.Rule;
    private readonly int[] jobs = new int[model.Rule.Classes.Length];
    private readonly bool suitsKernel = NetworkKernel.Suits(model);
    private NetworkKernel? kernel;

    public override bool IsVectorised => true;

    public override int Dimensions => jobs.Length;

    public override double Coordinate(int index, int dimension) => Jobs(dimension)[index];

    protected override void Reset(int index)
    {
        Array.Clear(jobs);
        Write(index);
    }

    protected override Visit MoveOne(int index, RandomStream random)
    {
        Visit visit = Read(index);
        rule.Take(jobs, rule.BranchAt(jobs, random.NextDouble() / visit.Time));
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
                    double position = CoarseDraw.Refine(draws[i], random.Stream) / Read(start + i).Time;
                    kernel.Overrule(i, rule.BranchAt(jobs, position));
                }
            }
        }

        return kernel.Move(Floats + start, Stride, count, visits);
    }

    public float* Jobs(int c) => Floats + ((c + 1) * Stride);

    /// <summary>A slot's jobs of each class, valid until the next call.</summary>
    public ReadOnlySpan<int> JobsOf(int index)
    {
        for (int c = 0; c < jobs.Length; c++)
        {
            jobs[c] = float.ConvertToIntegerNative<int>(Jobs(c)[index]);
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
}

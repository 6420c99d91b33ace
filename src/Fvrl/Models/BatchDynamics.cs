using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>A user's batch simulator, as dynamics.</summary>
internal sealed class BatchDynamics : Dynamics
{
    // Each thread holds some ten thousand states for each replication that it runs.
    private const int MostWidth = 1024;
    private const int MostShown = 12;

    // A call's arrays and their temporaries should stay in the cache, and be reused by an allocator.
    private const int NumbersInCall = 1 << 18, MostStatesInCall = 8000;

    private readonly Lock gate = new();
    private readonly string[] names;
    private volatile bool isChecked;

    public BatchDynamics(IBatchSimulator simulator)
    {
        (Simulator, Remote, Start) = (simulator, simulator as IRemoteSimulator, [.. simulator.Start]);
        names = [.. simulator.Names ?? Start.Select((_, number) => Invariant($"state[{number}]"))];
        string? fault =
            Width is 0 or > MostWidth ? Invariant($"The start has {Width} numbers; it must have from 1 to {MostWidth}.")
            : names.Length > Width ? Invariant($"There are {names.Length} names for the {Width} numbers of a state.")
            : Array.Exists(Start, double.IsNaN) ? $"The start {Show(new StateBatch(Start, Width), 0)} gives a NaN."
            : null;
        if (fault is not null)
        {
            throw new ModelException(fault);
        }
    }

    public IBatchSimulator Simulator { get; }

    public IRemoteSimulator? Remote { get; }

    public double[] Start { get; }

    public int Width => Start.Length;

    public int Observables => names.Length;

    public override HoldingLaw Holding => Simulator.DurationsAreMeans ? HoldingLaw.Exponential : HoldingLaw.AsGiven;

    public override int CallCost => Math.Max(0, Remote?.CallCost ?? 0);

    public override bool DrawsFromStream => Remote?.CanStepFromUniforms ?? true;

    public override string ObservableName(int index) => names[index];

    public override Population CreatePopulation(Level level) => new BatchPopulation(this, level);

    /// <summary>Steps any number of states, in calls of even size. It checks nothing that they return.</summary>
    public void Step(StepBuffer buffer, RandomStream random)
    {
        try
        {
            CheckOnce();
            int most = Math.Clamp(NumbersInCall / Width, Population.ChunkSize, MostStatesInCall);
            for (int start = 0, calls = (buffer.Count + most - 1) / most; calls > 0; calls--)
            {
                int count = (buffer.Count - start) / calls;
                Simulator.Step(
                    buffer.States.Slice(start, count),
                    random,
                    buffer.Durations.Slice(start, count),
                    buffer.Rewards.Slice(start, count));
                start += count;
            }
        }
        catch (OperationCanceledException) when (Remote is not null)
        {
            throw new RunStoppedException();
        }
    }

    /// <summary>
    /// Steps one state of a remote simulator as if it drew from the stream, and uses up as many draws.
    /// </summary>
    public void StepFromStream(StepBuffer buffer, RandomStream random)
    {
        // More than the pilot ever forces.
        const int Uniforms = 16;
        Span<double> uniforms = stackalloc double[Uniforms];
        Xoshiro before = random.Generator;
        foreach (ref double uniform in uniforms)
        {
            uniform = random.NextDouble();
        }

        try
        {
            int used = Remote!.StepFromUniforms(buffer.States, uniforms, random, buffer.Durations, buffer.Rewards);
            random.Generator = before;
            for (int draw = 0; draw < Math.Min(used, Uniforms); draw++)
            {
                random.NextDouble();
            }
        }
        catch (OperationCanceledException)
        {
            throw new RunStoppedException();
        }
    }

    /// <summary>The named numbers of a state, for a message.</summary>
    public string Show(StateBatch states, int index)
    {
        List<string> shown = [];
        for (int number = 0; number < Math.Min(names.Length, MostShown); number++)
        {
            shown.Add(Invariant($"{states[number][index]}"));
        }

        return $"[{string.Join(", ", shown)}{(names.Length > MostShown ? ", ..." : "")}]";
    }

    private void CheckOnce()
    {
        if (!isChecked)
        {
            lock (gate)
            {
                if (!isChecked)
                {
                    RandomnessCheck.Run(Simulator, Start);
                    isChecked = true;
                }
            }
        }
    }
}

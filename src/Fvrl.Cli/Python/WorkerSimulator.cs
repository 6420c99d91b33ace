using System.Runtime.InteropServices;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Cli.Python;

/// <summary>
/// A model under some constants, stepped by its workers. A state carries its level and its goal behind its own numbers,
/// so that they come with the step and need no calls of their own.
/// </summary>
internal sealed record WorkerSimulator : IRemoteSimulator
{
    private const int SeedWords = 4;

    // A call takes some tens of microseconds. A state takes some tens of nanoseconds in numpy, or a few microseconds
    // in a Python loop. They are not measured, since the numbers that a seed gives must not depend on the machine.
    private const int CostAmongArrays = 2048, CostAmongLoops = 16;

    private readonly WorkerModel model;
    private readonly string constants;
    private readonly double[] start;

    public WorkerSimulator(WorkerModel model, string constants) =>
        (this.model, this.constants, start) = (model, constants, model.Start(constants));

    /// <summary>Whether a step earns by coming to the goal, in place of the model's own reward.</summary>
    public bool EarnsAtGoal { get; init; }

    public IReadOnlyList<double> Start => start;

    public IReadOnlyList<string> Names => [.. Enumerable.Range(0, Width).Select(number => $"state[{number}]")];

    /// <summary>How many numbers a state has of its own.</summary>
    public int Width => start.Length - model.Declaration.Marks;

    public bool HasLevel => model.Declaration.Level;

    public bool DurationsAreMeans => model.Declaration.DurationsAreMeans;

    public int CallCost => model.Declaration.Vectorised ? CostAmongArrays : CostAmongLoops;

    public bool CanStepFromUniforms => model.Declaration.Tails;

    public void Level(StateBatch states, Span<double> levels) => states[Width].CopyTo(levels);

    public void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards) =>
        model.Step(constants, new Request(states, [], random, durations, rewards), Exchange);

    public int StepFromUniforms(
        StateBatch state,
        ReadOnlySpan<double> uniforms,
        RandomStream random,
        Span<double> duration,
        Span<double> reward) =>
        model.Step(constants, new Request(state, uniforms, random, duration, reward), Exchange);

    // Returns how many uniforms were used.
    private int Exchange(Worker worker, Request request)
    {
        StateBatch states = request.States;
        (int count, bool hasUniforms) = (states.Count, !request.Uniforms.IsEmpty);
        Span<byte> body = worker.Compose(
            hasUniforms ? "TAIL"u8 : "STEP"u8,
            sizeof(double) * (SeedWords + (Width * count) + request.Uniforms.Length));
        request.Random.NextBytes(body[..(SeedWords * sizeof(long))]);
        Span<double> sent = MemoryMarshal.Cast<byte, double>(body)[SeedWords..];
        for (int number = 0; number < Width; number++)
        {
            states[number].CopyTo(sent[(number * count)..]);
        }

        request.Uniforms.CopyTo(sent[(Width * count)..]);
        int most = sizeof(double) * (((states.Width + 2) * count) + 3);
        ReadOnlySpan<double> reply = MemoryMarshal.Cast<byte, double>(worker.Exchange(most));
        for (int number = 0; number < states.Width; number++)
        {
            Take(ref reply, count).CopyTo(states[number]);
        }

        TakeColumn(ref reply, request.Durations);
        TakeColumn(ref reply, request.Rewards);
        if (EarnsAtGoal)
        {
            states[states.Width - 1].CopyTo(request.Rewards);
        }

        int used = hasUniforms ? (int)Take(ref reply, 1)[0] : 0;
        return reply.IsEmpty ? used : throw Misshapen();
    }

    // Its length comes first, and one number stands for all.
    private void TakeColumn(ref ReadOnlySpan<double> reply, Span<double> column)
    {
        double length = Take(ref reply, 1)[0];
        if (length == 1)
        {
            column.Fill(Take(ref reply, 1)[0]);
        }
        else
        {
            Take(ref reply, length == column.Length ? column.Length : throw Misshapen()).CopyTo(column);
        }
    }

    private ReadOnlySpan<double> Take(scoped ref ReadOnlySpan<double> reply, int count)
    {
        ReadOnlySpan<double> taken = count <= reply.Length ? reply[..count] : throw Misshapen();
        reply = reply[count..];
        return taken;
    }

    private InputException Misshapen() => new(model.Place, "The worker's reply does not hold the columns of a step.");

    private readonly ref struct Request(
        StateBatch states,
        ReadOnlySpan<double> uniforms,
        RandomStream random,
        Span<double> durations,
        Span<double> rewards)
    {
        public StateBatch States { get; } = states;

        public ReadOnlySpan<double> Uniforms { get; } = uniforms;

        public RandomStream Random { get; } = random;

        public Span<double> Durations { get; } = durations;

        public Span<double> Rewards { get; } = rewards;
    }
}

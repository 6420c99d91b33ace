using Fvrl.Analytic;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Goals;

/// <summary>
/// A chain given by its rates, as a user's simulator and as the F# core's paths. A state earns its number.
/// </summary>
internal sealed class RateTable(double[][] rates, int start = 0) : ISimulator<int>
{
    private readonly (int Target, double Rate)[][] moves =
        Array.ConvertAll(rates, row =>
            row.Select((rate, target) => (target, rate)).Where(move => move.rate > 0).ToArray());

    private readonly double[] totals = Array.ConvertAll(rates, row => row.Sum());

    public int Start => start;

    public bool DurationsAreMeans => true;

    public Paths Paths => PathsModule.from(start, PathsModule.chainOf(
        rates.Length,
            [.. moves.SelectMany((own, state) => own.Select(move => new Hop(state, move.Target, move.Rate)))]));

    public double[] Rewards => [.. Enumerable.Range(0, rates.Length).Select(state => (double)state)];

    public static RateTable BirthDeath(int top, Func<int, double> up, Func<int, double> down, int start = 0) => new(
        [.. Enumerable.Range(0, top + 1).Select(from => Enumerable.Range(0, top + 1)
            .Select(to => to == from + 1 ? up(from) : to == from - 1 ? down(from) : 0).ToArray())],
        start);

    public bool[] Where(Func<int, bool> holds) => [.. Enumerable.Range(0, rates.Length).Select(holds)];

    public double Level(int state) => state;

    public Transition<int> Step(int state, RandomStream random)
    {
        double position = random.NextDouble() * totals[state], time = totals[state] > 0 ? 1 / totals[state] : 1;
        foreach ((int target, double rate) in moves[state])
        {
            if ((position -= rate) < 0)
            {
                return new(target, time, state * time);
            }
        }

        return new(state, time, state * time);
    }
}

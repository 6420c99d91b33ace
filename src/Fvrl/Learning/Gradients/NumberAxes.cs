using Fvrl.Learning.Control;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>
/// Chooses the numbers in a user's state that get tiers of their own. As a threshold rises, the cost of refusals fades,
/// and what is left may come from a part of the state that neither the level nor the count of jobs follows. A sampler
/// that meets that cost only now and then cannot tell any two thresholds apart.
/// </summary>
internal static class NumberAxes
{
    // Each axis takes about as many events as the level's does.
    private const int MostAxes = 8;

    private const int Looks = 256;

    public static IEnumerable<Axis> Find<TState>(
        Driver<TState> driver, double[] theta, long warmUp, RandomStream random, EventMeter meter)
    {
        if (driver is not { Numbers.Names.Length: > 0 and var count, Admission: { } admission })
        {
            return [];
        }

        // After the numbers come the level and the classes' counts, which have axes already.
        float[][] seen = [.. Enumerable.Range(0, count + 1 + admission.Classes).Select(_ => new float[Looks])];
        double[] values = new double[count];
        (TState state, long gap) = (driver.Start(), 1 + (8 * warmUp / Looks));
        for (int look = 0; look < Looks; look++)
        {
            for (long step = 0; step < gap; step++)
            {
                state = driver.Follow(state, theta, random).Next;
                meter.Count(1);
            }

            driver.Numbers.Read(state, values);
            for (int row = 0; row < seen.Length; row++)
            {
                seen[row][look] = (float)(row < count ? values[row]
                    : row == count ? admission.Level(state)
                    : admission.Jobs(state, row - count - 1));
            }
        }

        // A flag has no tail to climb, and a clock no top.
        bool IsWorthClimbing(int number) => seen[number].All(float.IsFinite)
            && seen[number].Distinct().Count() > 2
            && seen[number].Zip(seen[number].Skip(1)).Any(looks => looks.Second < looks.First)
            && !seen.Skip(number + 1).Any(other => other.SequenceEqual(seen[number]));
        return [.. Enumerable.Range(0, count).Where(IsWorthClimbing).Take(MostAxes)
            .Select(number => Axis.Across([.. seen[number].Order()]) with { Number = number })];
    }
}

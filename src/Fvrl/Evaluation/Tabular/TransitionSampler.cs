using Fvrl.Random;

namespace Fvrl.Evaluation.Tabular;

/// <summary>
/// How a method draws its steps, which is all that tells the tabular methods apart. A <i>defensive</i> sampler draws
/// nothing at less than half its true chance, so that no likelihood ratio exceeds 2.
/// </summary>
internal abstract class TransitionSampler
{
    public static TransitionSampler For(
        EvaluationMethod method, TabularModel table, double[] values, double clamp, bool isDefensive) =>
        method switch
        {
            EvaluationMethod.Reasa => new ReasaSampler(table, values, clamp, isDefensive),
            EvaluationMethod.Asa => new AsaSampler(table, values, clamp, isDefensive),
            _ => new NaturalSampler(table),
        };

    public abstract Draw Next(int state, RandomStream random);

    /// <summary>The rate of rare steps that the method has settled on, before any defence.</summary>
    public abstract double Rate(int state);

    /// <summary>Drops the averages gathered so far.</summary>
    public virtual void Forget()
    {
    }
}

/// <summary>Draws steps as they really happen.</summary>
internal sealed class NaturalSampler(TabularModel table) : TransitionSampler
{
    public override Draw Next(int state, RandomStream random) =>
        table.Step(state, random.Generator.NextDouble() < Rate(state), 1, random);

    public override double Rate(int state) => table.RareProbabilities[state];
}

/// <summary>Steps (c), (d), (g) and (h) of the paper's Algorithm 1.</summary>
internal sealed class ReasaSampler(TabularModel table, double[] values, double clamp, bool isDefensive)
    : TransitionSampler
{
    private readonly AdaptiveRate[] rates = [.. Enumerable.Repeat(new AdaptiveRate(), table.Count)];

    /// <summary>The least chance with which a defensive sampler draws a step of one kind.</summary>
    public static double LeastChance(double rareProbability, bool isRare) =>
        !isRare ? (1 - rareProbability) / 2 : rareProbability > 0.4 ? rareProbability / 2 : 0.2;

    public override Draw Next(int state, RandomStream random)
    {
        double chance = table.RareProbabilities[state];
        if (chance == 0)
        {
            return table.Step(state, isRare: false, 1, random);
        }

        ref AdaptiveRate learned = ref rates[state];
        double rate = learned.Value;
        if (isDefensive)
        {
            rate = Math.Clamp(rate, LeastChance(chance, isRare: true), 1 - LeastChance(chance, isRare: false));
        }

        bool isRare = random.Generator.NextDouble() < rate;
        Draw draw = table.Step(state, isRare, isRare ? chance / rate : (1 - chance) / (1 - rate), random);
        learned.Observe(isRare, chance, draw.Reward + (table.Discount * values[draw.Next]), clamp);
        return draw;
    }

    public override double Rate(int state) => table.RareProbabilities[state] == 0 ? 0 : rates[state].Value;

    public override void Forget()
    {
        foreach (ref AdaptiveRate rate in rates.AsSpan())
        {
            rate.Forget();
        }
    }
}

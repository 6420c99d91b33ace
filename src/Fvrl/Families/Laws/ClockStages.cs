using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Families.Laws;

/// <summary>
/// A law cut into stages, each of which a clock outlasts with chance 1/4. A clock draws one stage at a time: whether it
/// rings there, and at what age. A very long time is then many likely steps, which the ladder can split, and no tail is
/// cut off by the bits of one draw. Safe to share between threads: two that make the same table make it alike.
/// </summary>
internal sealed class ClockStages
{
    /// <summary>The chance to outlast a stage: about the share that passes from one rung to the next.</summary>
    public const double Survival = 0.25;

    // The chance to reach the last stage is 1e-301.
    private const int MostStages = 500;

    // Ages are interpolated in cells of equal chance. That moves a mean by a few parts in a million.
    private const int CellBits = 9, RingingCells = 3 << (CellBits - 2);

    // Keeps sums of ages finite.
    private const double OldestAge = 1e290;

    private readonly TimeLaw law;
    private readonly bool hasAtoms;
    private readonly Stage?[] stages = new Stage[MostStages];
    private readonly double[]?[] tables = new double[MostStages][];

    public ClockStages(TimeLaw law)
    {
        (this.law, hasAtoms) = (law, law is MeasuredLaw);
        int last = double.IsFinite(law.Longest) ? 0 : MostStages - 1;
        while (last < MostStages - 1 && law.TimeAt(ChanceToReach(last)) < law.Longest)
        {
            last++;
        }

        Last = last;
    }

    /// <summary>−log of the chance to outlast a stage.</summary>
    public static double Rarity { get; } = -Math.Log(Survival);

    /// <summary>The stage in which a clock is sure to ring.</summary>
    public int Last { get; }

    public static double ChanceToReach(int stage) => Math.ScaleB(1, -2 * stage);

    /// <summary>The age at which a stage begins.</summary>
    public double Start(int stage) => stage == 0 ? 0 : End(stage - 1);

    /// <summary>The age at which a clock that has outlasted a stage begins the next.</summary>
    public double End(int stage) => Get(stage).End;

    /// <summary>The age that a clock which has begun a stage passes with a given chance, from 1/4 to 1.</summary>
    public double AgeAt(int stage, double survival) => Math.Min(OldestAge, law.TimeAt(ChanceToReach(stage) * survival));

    /// <summary>The age at which a clock rings or else ends the stage, for a word of random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(int stage, ulong word, out bool rings)
    {
        int cell = (int)(word >> (64 - CellBits));
        rings = cell < RingingCells | stage == Last;

        // The very shortest times may be singular, as those of a lognormal law are, so they are not interpolated.
        if (hasAtoms || (cell | stage) == 0)
        {
            return cell < RingingCells ? AgeAt(stage, 1 - Fraction(word)) : End(stage);
        }

        // The cells of those that outlast the stage all hold its end, which spares a branch that cannot be predicted.
        double[] ages = tables[stage] ?? Tabulate(stage);
        return ages[cell] + ((ages[cell + 1] - ages[cell]) * Fraction(word << CellBits));
    }

    private static double Fraction(ulong word) => (long)(word >> 11) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stage Get(int stage) => stages[stage] ?? Begin(stage);

    private Stage Begin(int stage) => stages[stage] = new Stage(AgeAt(stage, Survival));

    private double[] Tabulate(int stage) => tables[stage] = [.. Enumerable.Range(0, (1 << CellBits) + 1)
        .Select(cell => cell < RingingCells ? AgeAt(stage, 1 - Math.ScaleB(cell, -CellBits)) : End(stage))];

    private sealed record Stage(double End);
}

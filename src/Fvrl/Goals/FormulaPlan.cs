using Fvrl.Estimation;
using Fvrl.Goals.Paths;

namespace Fvrl.Goals;

/// <summary>What one long-run ratio stands for in an answer. The numbers are saved, so they never change.</summary>
internal enum Role
{
    /// <summary>The answer itself.</summary>
    Whole = 0,

    /// <summary>What an attempt is paid before the cut.</summary>
    Early = 1,

    /// <summary>The chance that it is undecided at the cut.</summary>
    Survival = 2,

    /// <summary>The rate at which paths past the cut reach the goal.</summary>
    GoalRate = 3,

    /// <summary>The rate at which they stop.</summary>
    StopRate = 4,

    /// <summary>The rate at which they earn.</summary>
    RewardRate = 5,
}

/// <summary>One ratio, and its ladder.</summary>
internal sealed record RatioPlan(Role Role, LadderPlan Ladder)
{
    /// <summary>How many details one of its replications has.</summary>
    public int Details { get; init; }

    /// <summary>
    /// A trial's mean numerator, in units of 2^<see cref="Exponent"/>, which the sums are kept about.
    /// </summary>
    public double Numerator { get; init; }

    public double Denominator { get; init; } = 1;

    public int Exponent { get; init; }

    /// <summary>The relative change in the answer for a relative change in this ratio, as the trial had it.</summary>
    public double Elasticity { get; init; }
}

/// <summary>How one answer is to be found.</summary>
internal sealed record OperandPlan
{
    /// <summary>None if the answer is <see cref="Known"/>, or cannot be found.</summary>
    public RatioPlan[] Ratios { get; init; } = [];

    /// <summary>The answer, if the start decides it.</summary>
    public double? Known { get; init; }

    /// <summary>Why there can be no answer.</summary>
    public string? Doubt { get; init; }

    /// <summary>Whether that is because the goal was never reached.</summary>
    public bool IsUnseen { get; init; }

    /// <summary>Whether the ratios give one minus the answer, which is the smaller side.</summary>
    public bool IsComplement { get; init; }

    /// <summary>The age up to which paths are simulated whole; null if they are to their end.</summary>
    public double? Cut { get; init; }

    /// <summary>An attempt, up to the cut.</summary>
    public AttemptSize Size { get; init; }

    /// <summary>Whether the rate just before the cut must be shown to be the long-run one.</summary>
    public bool NeedsCheck { get; init; }

    /// <summary>What the survey found for each <see cref="Aim"/>.</summary>
    public SurveyRecord?[] Surveys { get; init; } = [];
}

/// <summary>
/// The plan of an answer that is a function of ratios. One replication runs each ratio's ladder once.
/// </summary>
internal sealed record FormulaPlan(OperandPlan[] Operands)
{
    /// <summary>The answer by a trial, in magnitude; it sets the scale of a replication's value.</summary>
    public double Scale { get; init; } = 1;

    public int ScaleExponent { get; init; }

    /// <summary>The plan with each ratio replaced, given its number among all of them.</summary>
    public FormulaPlan With(Func<int, RatioPlan, RatioPlan> replace)
    {
        int number = 0;
        return this with
        {
            Operands =
                [.. Operands.Select(each => each with { Ratios = [.. each.Ratios.Select(r => replace(number++, r))] })],
        };
    }
}

using Fvrl.Prism.Kernels;
using static System.FormattableString;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// What no sample would show: states that the chain does not come back from, and moves too rare to be drawn whose
/// consequences last long enough to count.
/// </summary>
internal sealed class Hazards
{
    private const double RareShare = 1e-5, TimesToCountAsSeen = 100;

    // The ladder samples a move that it is led to, unless the move earns far more than its rise in level suggests.
    private const double LongStay = 3000;
    private const int MostMovesTried = 48, Tries = 4;
    private readonly string? trap;
    private readonly Survey survey;
    private readonly RareMove[] rare;
    private readonly double largest;

    /// <param name="survey">The model.</param>
    /// <param name="corners">Where the corner walks ended.</param>
    /// <param name="rise">The first level's gains: the moves that it does not lead to are tried first.</param>
    public Hazards(Survey survey, List<uint[]> corners, Rise rise)
    {
        (this.survey, rare) = (survey, FindRareMoves(survey, rise));
        ReturnRun[] runs = [.. corners.Select(corner => new ReturnRun(
            corner, survey)), .. rare.SelectMany(move => move.Trials).Select(trial => trial.Run)];
        trap = Traps.FindAbsorbing(survey, runs.Select(run => run.Start));
        if (trap is not null)
        {
            return;
        }

        ReturnRun.Run(runs, survey);
        trap = Array.Find(runs, run => run.StuckAt is not null) is { StuckAt: { } state } stuck
            ? Traps.Explain(survey, state, stuck.Steps)
            : null;
        largest = survey.LargestRewardRate
            ?? Math.Max(runs.Max(run => run.LargestRewardRate), Math.Abs(survey.Usual.Mean(survey.Reward.Rate)));
    }

    /// <summary>What a level gains from one state to another, or null if the ladder is not led to that move.</summary>
    public delegate double? Rise(uint[] from, uint[] to);

    /// <summary>What speaks against a run with a level, and the remedy for a move that it misses.</summary>
    public Objection[] Objections(Rise rise, string remedy)
    {
        double Impact(Trial trial) => rise(trial.From, trial.Run.Start) is not { } gain
            ? trap is null ? trial.Run.Time * largest : double.MaxValue
            : trial.Run.Earned > LongStay * Math.Exp(gain) * survey.QuickVisit * largest ? trial.Run.Earned
            : 0;
        Objection[] standing = trap is null ? [] : [Objection.Standing(trap)];
        return [.. standing, .. rare.Select(move => new Objection(
            TimesToCountAsSeen / move.Share,
            Math.Min(double.MaxValue, move.Flux * move.Trials.Sum(Impact) / Tries),
            Invariant($"The command at {survey.Jumps.Moves[move.Number].Place} fires about once in ")
                + Invariant($"{1 / move.Share:0.#e0} events, ")
                + $"too seldom to have been sampled, and could change the answer. {remedy} "
                + CompiledDynamics.AdviceOn(survey.Chain)))];
    }

    private static RareMove[] FindRareMoves(Survey survey, Rise rise)
    {
        // Every visit has its say, since a move may be enabled only in states that take almost no time.
        Expander expander = survey.Expander;
        int spacing = Math.Max(1, expander.Cost / 4000);
        Weighted[] visits = [.. survey.Usual.Where((_, index) => index % spacing == 0)];
        List<Weighted>[] sources = [.. survey.Jumps.Moves.Select(_ => new List<Weighted>())];
        foreach (Weighted visit in visits)
        {
            expander.Expand(visit.State);
            foreach (int move in expander.Moves)
            {
                sources[move].Add(visit with { Weight = expander.Rates[move] / expander.TotalRate / visits.Length });
            }
        }

        uint[] After(Weighted source, int move)
        {
            expander.Expand(source.State);
            return expander.After(move);
        }

        RareMove Try(int move, double share)
        {
            bool Matters(uint[] from, uint[] to) =>
                survey.Relevant.Any(variable => variable.Read(from) != variable.Read(to));
            (uint[] From, uint[] To)[] jumps =
                [.. sources[move].Thin(Tries).Select(source => (source.State, After(source, move)))];
            Trial[] trials = [.. jumps.Where(jump => Matters(jump.From, jump.To)).Select(
                jump => new Trial(jump.From, new ReturnRun(jump.To, survey)))];
            return new RareMove(move, share, share / visits.Average(visit => visit.Weight), trials);
        }

        return [.. sources.Select((from, move) => (Move: move, Share: from.Sum(source => source.Weight)))
            .Where(each => each.Share is > 0 and < RareShare)
            .OrderByDescending(each => each.Share)
            .Select(each => Try(each.Move, each.Share))
            .Where(move => move.Trials.Length > 0)
            .OrderBy(move => move.Trials.All(trial => rise(trial.From, trial.Run.Start) is not null))
            .Take(MostMovesTried)];
    }

    /// <summary>
    /// A move, its share of the events, how often it fires in a unit of time, and runs that begin with it.
    /// </summary>
    private sealed record RareMove(int Number, double Share, double Flux, Trial[] Trials);

    private sealed record Trial(uint[] From, ReturnRun Run);
}

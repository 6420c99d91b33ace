using Fvrl.Models;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// Tries a level against broader ones, which also rise with whatever is rare in the model. A level follows the ways to
/// the event that were thought of. Another way, such as two hidden failures in a row, shows when a broader level finds
/// more.
/// </summary>
/// <param name="survey">The model.</param>
/// <param name="enter">Makes the model with a broad level.</param>
internal sealed class Contest(Survey survey, Func<Term, LevelledModel> enter)
{
    private const double Operations = 2e9, MostOperations = 1e11, LeastEvents = 4e6, MostEvents = 1.6e7;
    private const int Rematch = 5;

    // A tryout cannot see a small part that is missed, so a broad level is worth more work: much more, if the first
    // level leaves out a value that no run would meet by chance.
    private const double Safety = 2, SafetyIfBlind = 20;

    // The work above which a precision of 5% takes some 1e8 events.
    private const double Slow = 5e4;
    private const double NegligibleShare = 0.01, LongestUsualVisit = 1e4;
    private readonly List<Tryout> tryouts = [];
    private readonly TermBuilder terms = survey.Chain.Terms;
    private long events = (long)Math.Clamp(Operations / survey.PlainRuns.Cost, LeastEvents, MostEvents);
    private bool mayFall;

    /// <summary>The transitions simulated.</summary>
    public long Events { get; private set; }

    /// <summary>Whether the first level was shown to be wrong, where the diagnostics would not have seen it.</summary>
    public bool IsFirstRefuted =>
        tryouts is [{ IsTrusted: true } first, ..] && tryouts.Exists(other => other.Refutes(first));

    private IEnumerable<Tryout> Standing => tryouts.Where(each => !tryouts.Exists(other => other.Refutes(each)));

    /// <summary>The quickest level against which no other has spoken.</summary>
    /// <param name="first">The level to beat.</param>
    /// <param name="findProgress">Gives the nats of progress toward the event, if that is rare.</param>
    public LevelledModel Hold(LevelledModel first, Func<Term?> findProgress)
    {
        if (!Affords(3 * events) || first.Model.StandingObjection() is not null
            || survey.LargestRewardRate == 0 || (survey.Relevant.ToArray() is [var only] && !ValueGraph.Fits(only))
            || new Rarity(survey) is not { Variables.Length: > 0 } rarity)
        {
            return first;
        }

        Term? progress = findProgress();
        mayFall = progress is null || !first.Model.Process.IsNonNegative
            || survey.Usual.Average(visit => visit.Weight) * survey.Expander.LeastTotalRate < 1 / LongestUsualVisit;
        Tryout own = Run(first, events);
        tryouts.Add(own = own.HasAnswer || !Affords(3 * Rematch * events) ? own : Run(first, events *= Rematch));
        Challenge(progress, rarity);

        // A value that lasts makes a broad level's excursions long, perhaps too long for a tryout to tell anything.
        double hidden = rarity.HiddenShare * (survey.LargestRewardRate ?? double.PositiveInfinity);
        if (tryouts.Count > 1 && !tryouts.Skip(1).Any(each => each.HasAnswer)
            && hidden > NegligibleShare * Math.Abs(own.Estimate.Value ?? 0))
        {
            return tryouts[1].Entrant;
        }

        double safety = rarity.Seldom.Except(Term.VariablesOf(first.Level.Term)).Any() ? SafetyIfBlind : Safety;
        return Standing.Where(each => !each.Entrant.IsBroad || !Standing.Any(other => other.Doubts(each)))
            .MinBy(each => each.Work / (each.Entrant.IsBroad ? safety : 1))?.Entrant ?? first;
    }

    private void Challenge(Term? progress, Rarity rarity)
    {
        Term all = rarity.Of(rarity.Variables);
        if (progress is null)
        {
            Challenge(all);
            return;
        }

        Term unread = rarity.Of(rarity.Variables.Except(Term.VariablesOf(progress)));
        if (unread != terms.Zero)
        {
            Challenge(terms.Add(progress, unread));
        }

        double distance = -Math.Round(new Interpreter(progress).At(survey.Home), 2);
        Challenge(terms.Max(all, terms.Add(progress, terms.Number(distance))));

        // Where all are slow, what the level leaves out may matter by half, as the jobs of a higher priority do.
        if (unread != terms.Zero && Standing.Contains(tryouts[0]) && Standing.All(each => each.Work > Slow)
            && Affords(events))
        {
            Challenge(terms.Add(progress, terms.Scale(0.5, unread)));
        }
    }

    private void Challenge(Term level)
    {
        try
        {
            (Tryout own, Tryout rival) = (tryouts[0], Run(enter(level), events));
            bool isUndecided = rival.Questions(own) && !rival.Refutes(own) && Standing.Contains(own);
            tryouts.Add(isUndecided && Affords(Rematch * events)
                ? Run(rival.Entrant, Rematch * events) with { IsRematch = true }
                : rival);
        }
        catch (ModelException) when (survey.Chain.Variables.Any(variable => variable.Bits == 32))
        {
            // Without a bound, a variable overflows any rate in the end, which is no fault of the model.
        }
    }

    private bool Affords(long more) =>
        (double)(Events + more) * survey.PlainRuns.Cost <= MostOperations && more <= survey.Meter.Remaining / 2;

    private Tryout Run(LevelledModel entrant, long budget)
    {
        var tryout = Tryout.Run(entrant, budget, mayFall, survey.Meter);
        Events += tryout.Estimate.Events;
        return tryout;
    }
}

using System.Globalization;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>
/// An expression that has passed the type checker: its value, and its fault, which is 0 where the value is sound.
/// </summary>
internal sealed record Checked(DataType Type, Term Value, Term Fault, Place Place);

/// <summary>
/// The errors that a state can cause. Each has a number, and a fault is a term that gives the number of an error that
/// occurs, or 0. Ranges settle most of them, so most cost nothing for each event.
/// </summary>
internal sealed class Faults(TermBuilder terms)
{
    private readonly List<Site> sites = [];

    /// <summary>
    /// The fault that occurs where a condition holds. <paramref name="cause"/> is given the value of
    /// <paramref name="shown"/>.
    /// </summary>
    public Term When(Term condition, Place place, Term shown, Func<string, string> cause)
    {
        if (condition == terms.False)
        {
            return terms.Zero;
        }

        lock (sites)
        {
            sites.Add(new Site(place, shown, cause));

            // Earlier sites get larger codes. Faults are joined by their maximum, so the first hides those it causes.
            return terms.Gate(condition, terms.Number(int.MaxValue - sites.Count));
        }
    }

    public Term Either(params IEnumerable<Term> faults) => faults.Aggregate(terms.Zero, terms.Max);

    /// <summary>The error that a fault's value stands for, with the state if there is one.</summary>
    public PrismException Explain(double fault, ReadOnlySpan<uint> state, string? stateText)
    {
        Site site;
        lock (sites)
        {
            site = sites[int.MaxValue - (int)fault - 1];
        }

        string cause = site.Cause(new Interpreter(site.Shown).At(state).ToString("G12", CultureInfo.InvariantCulture));
        return new PrismException(site.Place, stateText is null ? cause : $"{cause} The state is ({stateText}).");
    }

    private sealed record Site(Place Place, Term Shown, Func<string, string> Cause);
}

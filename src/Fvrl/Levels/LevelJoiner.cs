using Fvrl.Estimation;
using Fvrl.Models.Recipes;

namespace Fvrl.Levels;

/// <summary>
/// The cross-check. No one level is to be trusted alone: one that misses a way to the event comes out too low, and sure
/// of itself. So the ladder climbs the greatest of several levels, put on one scale of rarity. The lead gets most of
/// the particles. The followers are set back, so that they get a small share on every rung, and a way that any of them
/// sees is counted in the very run that gives the answer.
/// </summary>
internal static class LevelJoiner
{
    // For each of the lead's particles: those of all the model's levels, and those of all the state's numbers.
    private const double ShareOfLevels = 0.2, ShareOfNumbers = 0.1;

    // A follower is flat from so many nats past the last band that mattered to it or to the lead.
    private const double Reach = 5;

    // A knot is dropped if the map then moves by less, in nats.
    private const double Tolerance = 0.4;

    public static LevelRecipe Join(Candidate lead, CandidateClimbs all)
    {
        Ascent best = all.Best.Ascent;
        // A number whose climb found nothing of the answer has had its chance.
        Candidate[] followers = [.. all.Candidates.Where(each =>
            each != lead && each.HasRungs && (each.Part.IsOfModel() || each.LeastFlux(best) < 0))];
        if (!lead.HasRungs)
        {
            return new LevelRecipe([lead.Part]);
        }

        Ascent[] climbs = [lead.Ascent, .. followers.Select(each => each.Ascent)];
        var scale = new RarityScale(lead, climbs);
        List<LevelPart> parts = [lead.Part];
        foreach (Candidate follower in followers)
        {
            bool isOfModel = follower.Part.IsOfModel();
            int alike = followers.Count(each => each.Part.IsOfModel() == isOfModel);
            double setback = Math.Log(alike / (isOfModel ? ShareOfLevels : ShareOfNumbers));
            double farthest = 
                Reach - Math.Min(lead.LeastFlux(best) ?? -scale.Rarities[^1], follower.LeastFlux(best) ?? 0);
            Knot[] map = Map(new RarityScale(follower, climbs), scale, setback, farthest);
            if (EverLeads(follower, map, lead))
            {
                parts.Add(follower.Part with { Map = map });
            }
        }

        return new LevelRecipe([.. parts]);
    }

    private static Knot[] Map(RarityScale own, RarityScale lead, double setback, double farthest)
    {
        int count = Math.Max(1, own.Rarities.Count(rarity => rarity <= farthest + setback));
        double[] levels = own.Levels[..count], rarities = own.Rarities[..count];
        double[] mapped = [.. rarities.Select(rarity => lead.LevelAt(rarity - setback))];
        bool IsStraight(int from, int to) => Enumerable.Range(from + 1, to - from - 1).All(k =>
            double.Lerp(mapped[from], mapped[to], (levels[k] - levels[from]) / (levels[to] - levels[from])) is var line
            && line > lead.LevelAt(rarities[k] - setback - Tolerance)
            && line < lead.LevelAt(rarities[k] - setback + Tolerance));
        List<int> kept = [0];
        for (int k = 1; k < count; k++)
        {
            kept.AddRange(k == count - 1 || !IsStraight(kept[^1], k + 1) ? [k] : []);
        }

        // A single rung is a step, so it gets a piece of no height.
        Knot[] knots = [.. kept.Select(k => new Knot((float)levels[k], (float)mapped[k]))];
        return knots is [var only] ? [only, only with { From = only.From + Math.Max(1, Math.Abs(only.From)) }] : knots;
    }

    // A follower that is below the lead all along its own climb adds nothing but the cost of computing it.
    private static bool EverLeads(Candidate follower, Knot[] map, Candidate lead)
    {
        double Mapped(float level) => Array.FindLastIndex(map, knot => knot.From <= level) switch
        {
            < 0 => double.NegativeInfinity,
            var k when k == map.Length - 1 => map[k].To,
            var k => double.Lerp(map[k].To, map[k + 1].To, (level - map[k].From) / (map[k + 1].From - map[k].From)),
        };
        float firstRung = lead.Ascent.Stages[1].Floor;
        return follower.In(follower.Ascent).Zip(lead.In(follower.Ascent))
            .Any(state => Mapped(state.First.Level) > Math.Max(state.Second.Level, firstRung));
    }
}

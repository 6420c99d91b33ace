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
    // The followers' particles, for each of the lead's: those that read the whole state together, and single numbers.
    private const double ShareOfLevels = 0.2, ShareOfNumbers = 0.1;

    // A follower is flat from so many nats past the last band that mattered to it or to the lead.
    private const double Reach = 3;

    private static readonly double Depth = -Math.Log(PilotClimb.NegligibleShare);

    public static LevelRecipe Join(Candidate lead, CandidateClimbs all)
    {
        // A single number follows only if its own climb found some of the answer.
        Ascent best = all.Best.Ascent;
        Candidate[] followers = [.. all.Candidates.Where(each =>
            each != lead && lead.HasRungs && each.HasRungs && (each.Part.IsOfModel() || each.LeastFlux(best) < 0))];
        if (followers.Length == 0)
        {
            return new LevelRecipe([lead.Part]);
        }

        Ascent[] climbs = [lead.Ascent, .. followers.Select(each => each.Ascent)];
        var scale = new RarityScale(lead, climbs);
        double deepest = lead.Ascent.HasEarned ? lead.LeastFlux(best, Depth) ?? 0 : -scale.Greatest;
        List<LevelPart> parts = [lead.Part with { Map = scale.Endless() }];

        // The sum of the numbers stands in for a broad level where the model has none.
        bool IsWhole(Candidate each) =>
            each.Part.IsOfModel() || (each.Part.Features.Length > 1 && all.Model.BroadLevels.Count == 0);
        foreach (Candidate follower in followers)
        {
            int alike = followers.Count(each => IsWhole(each) == IsWhole(follower));
            double setback = Math.Log(alike / (IsWhole(follower) ? ShareOfLevels : ShareOfNumbers));
            double farthest = Reach - Math.Min(deepest, follower.LeastFlux(best, Depth) ?? 0);
            LevelPart part = follower.Part with { Map = new RarityScale(follower, climbs).SetBack(setback, farthest) };

            // One that is below the lead all along its own climb adds nothing but the cost of computing it.
            if (follower.In(follower.Ascent).Zip(lead.In(follower.Ascent))
                .Any(state => part.Mapped(state.First.Level) > Math.Max(0, parts[0].Mapped(state.Second.Level))))
            {
                parts.Add(part);
            }
        }

        return new LevelRecipe(parts.Count > 1 ? [.. parts] : [lead.Part]);
    }
}

using System.Runtime.CompilerServices;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// Walks that ignore the rates. Each favours some moves at random, so they run into the corners of the state space,
/// where simulation would not go in any time: full queues, everything broken, and the traps and errors that lie there.
/// </summary>
internal static class CornerWalks
{
    private const int Walks = 32, ShortWalk = 16, LongWalk = 8192;
    private const double MostOperations = 4e7;

    /// <summary>
    /// The states where the walks end, and where each had the most variables away from their usual values. Throws if
    /// one meets an error.
    /// </summary>
    public static List<uint[]> Send(Survey survey, Action<uint[]>? visitor = null)
    {
        Expander expander = survey.Expander;

        // Without a bound, a variable overflows any rate in the end, which is no fault of the model.
        bool isBounded = survey.Chain.Variables.All(variable => variable.Bits < 32);
        double longest = Math.Clamp(MostOperations / expander.Cost / Walks * 4, ShortWalk, LongWalk);
        var ends = new List<uint[]>();
        Variable[] relevant = [.. survey.Relevant];
        for (int walk = 0; walk < Walks; walk++)
        {
            double[] weights =
                [.. survey.Jumps.Moves.Select(_ => Math.ScaleB(1, survey.Random.Next(1 + (4 * (walk % 4)))))];
            uint[] state = walk % 3 == 0
                ? survey.Chain.Initial
                : survey.Usual[survey.Random.Next(survey.Usual.Count)].State, sound = state;
            (uint[] strangest, int most) = (state, 0);
            for (double steps = ShortWalk * Math.Pow(
                longest / ShortWalk, Math.Min(1, walk / (0.8 * Walks))); steps > 0; steps--)
            {
                visitor?.Invoke(state);
                expander.Expand(state);
                sound = expander.Error is not { } error ? state : isBounded ? throw error : sound;
                int now = Strangeness(sound, survey.Home, relevant);
                (strangest, most) = now > most ? (sound, now) : (strangest, most);
                if (expander.Moves.IsEmpty)
                {
                    break;
                }

                state = expander.After(expander.Draw(weights));
            }

            ends.AddRange(sound, strangest);
        }

        return ends;
    }

    /// <summary>One of the states in which a condition holds, if there is one.</summary>
    public static uint[]? Find(this IEnumerable<uint[]> states, Term condition)
    {
        var holds = new Interpreter(condition);
        return states.FirstOrDefault(state => holds.At(state) != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Strangeness(uint[] state, uint[] home, Variable[] relevant)
    {
        int count = 0;
        foreach (Variable variable in relevant)
        {
            count += ((state[variable.Word] ^ home[variable.Word]) & variable.Mask) == 0 ? 0 : 1;
        }

        return count;
    }
}

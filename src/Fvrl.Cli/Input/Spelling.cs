namespace Fvrl.Cli.Input;

/// <summary>Matches names however they are spelt, and suggests the nearest known one.</summary>
internal static class Spelling
{
    /// <summary>The form in which names are compared: lower case, with _ between words.</summary>
    public static string Fold(string name) => name.Trim().ToLowerInvariant().Replace('-', '_').Replace(' ', '_');

    /// <summary>
    /// Returns the choice meant, or throws a <see cref="FormatException"/> that follows the option's name.
    /// </summary>
    public static string Choose(string text, string[] choices) =>
        Array.Find(choices, choice => Fold(choice) == Fold(text))
        ?? throw new FormatException($"is {Plain.Quote(text)}, which is not known.{Advise(text, choices)}");

    /// <summary>A sentence, with a space before it, that suggests the nearest name or else lists them all.</summary>
    public static string Advise(string name, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        string? nearest = names.MinBy(other => Distance(name, other));
        string? guess = nearest is not null && IsSlip(name, nearest) ? nearest : Array.Find(
            names,
            other => name.Length >= 3 && (Includes(other, name) || (other.Length >= 3 && Includes(name, other))));
        return guess is not null ? $" Did you mean '{guess}'?"
            : names.Length == 0 ? ""
            : $" Choose from: {string.Join(", ", names.Take(30))}{(names.Length > 30 ? ", ..." : ".")}";
    }

    /// <summary>Whether one name looks like a mistyping of the other.</summary>
    public static bool IsSlip(string typed, string meant) =>
        Distance(typed, meant) <= Math.Clamp(meant.Length / 3, 1, 3);

    private static bool Includes(string whole, string part) =>
        Fold(whole).Contains(Fold(part), StringComparison.Ordinal);

    // The edits that turn one into the other, where swapping neighbours is one edit.
    private static int Distance(string first, string second)
    {
        if (Math.Abs(first.Length - second.Length) > 8 || first.Length > 100)
        {
            return int.MaxValue;
        }

        (string a, string b) = (Fold(first), Fold(second));
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j : Math.Min(
                    cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}

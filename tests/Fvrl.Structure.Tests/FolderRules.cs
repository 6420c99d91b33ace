namespace Fvrl.Structure.Tests;

/// <summary>The rules for which folder may use which. Each returns what breaks it, ready to print.</summary>
internal static class FolderRules
{
    /// <summary>
    /// The cycles among the parts of any folder, with one use for each step. A folder's parts are its own files, and
    /// each subfolder with all that is in it. Every cycle between folders shows as one of these.
    /// </summary>
    public static IEnumerable<string> Cycles(IEnumerable<Use> uses)
    {
        ILookup<string, Step> steps =
            uses.Select(Step.Of).DistinctBy(step => (step.From, step.To)).ToLookup(step => step.From);
        return steps.Select(part => ShortestCycle(part.Key, steps))
            .OfType<Step[]>()
            .DistinctBy(cycle => string.Join(' ', cycle.Select(step => step.From).Order(StringComparer.Ordinal)))
            .Select(cycle => $"a cycle: {string.Join("; ", cycle.Select(step => step.Use))}");
    }

    /// <summary>The uses that go up the layers, and the folders that are in none.</summary>
    /// <param name="uses">The project's uses.</param>
    /// <param name="layers">From the top down, each with its folders. "." is the project's own files.</param>
    public static IEnumerable<string> AgainstLayers(IEnumerable<Use> uses, string[] layers)
    {
        int Depth(string folder) => Array.FindIndex(layers, layer => layer.Split(' ').Contains(Top(folder)));
        string? Fault(Use use) =>
            Array.Find([use.FromFolder, use.ToFolder], folder => Depth(folder) < 0) is { } unlisted
                ? $"{Top(unlisted)} is in no layer"
                : Depth(use.ToFolder) < Depth(use.FromFolder) ? $"{use}, which is above it" : null;
        return uses.Select(Fault).OfType<string>().Distinct();
    }

    private static string Top(string folder) => folder.Length == 0 ? "." : folder.Split('/')[0];

    // A breadth-first search from a part back to itself.
    private static Step[]? ShortestCycle(string start, ILookup<string, Step> steps)
    {
        HashSet<string> reached = [];
        Queue<Step[]> paths = new(steps[start].Select(step => new[] { step }));
        while (paths.TryDequeue(out Step[]? path))
        {
            string end = path[^1].To;
            if (end == start)
            {
                return path;
            }

            foreach (Step next in reached.Add(end) ? steps[end] : [])
            {
                paths.Enqueue([.. path, next]);
            }
        }

        return null;
    }

    /// <summary>A use, as a step between two parts of the innermost folder that holds both of its ends.</summary>
    private sealed record Step(string From, string To, Use Use)
    {
        public static Step Of(Use use)
        {
            string[] from = Names(use.FromFolder), to = Names(use.ToFolder);
            int shared = from.AsSpan().CommonPrefixLength(to);
            return new Step(string.Join('/', from[..(shared + 1)]), string.Join('/', to[..(shared + 1)]), use);
        }

        private static string[] Names(string folder) =>
            [.. folder.Split('/', StringSplitOptions.RemoveEmptyEntries), "."];
    }
}

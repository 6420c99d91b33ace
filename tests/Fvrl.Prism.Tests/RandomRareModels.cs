using static System.FormattableString;

namespace Fvrl.Prism.Tests;

/// <summary>Random models with an answer below 1e-8, small enough for the exact solver.</summary>
internal static class RandomRareModels
{
    /// <summary>Draws until the answer is rare enough, and gives it too.</summary>
    public static (string Text, PrismQuery Query, double Exact) Draw(int number)
    {
        var random = new System.Random(number);
        while (true)
        {
            string text = (number % 3) switch { 0 => Network(random), 1 => Groups(random), _ => Regimes(random) };
            PrismQuery query = Models.Parse(text).Query("S=? [ bad ]");
            if (query.Exact() is < 1e-8 and > 1e-22 and var exact)
            {
                return (text, query, exact);
            }
        }
    }

    private static double Between(System.Random random, double low, double high) =>
        double.Parse(Invariant($"{low * Math.Pow(high / low, random.NextDouble()):G3}"), null);

    // Two or three queues. A served job goes on to another queue, which may be an earlier one, or leaves.
    private static string Network(System.Random random)
    {
        int count = random.Next(2, 4), room = count == 2 ? random.Next(20, 41) : random.Next(13, 19);
        int[] queues = [.. Enumerable.Range(0, count)];
        string Station(int q)
        {
            int next = q < count - 1 ? q + 1 : random.Next(q);
            double rate = Between(random, count == 2 ? 1.8 : 2.5, 7);
            double onward = q < count - 1 ? Between(random, 0.6, 1) : Between(random, 0.01, 0.25);
            return Invariant($"[] q{q}>0 -> {rate}*{onward} : (q{q}'=q{q}-1) & (q{next}'=min({room},q{next}+1))")
                + Invariant($" + {rate}*(1-{onward}) : (q{q}'=q{q}-1);\n");
        }

        string bad = random.Next(4) switch
        {
            0 => Invariant($"q{count - 1}={room}"),
            1 => Invariant($"{string.Join('+', queues.Select(q => $"q{q}"))}>={room + random.Next(8)}"),
            2 => string.Join(" | ", queues.Select(q => Invariant($"q{q}={room}"))),
            _ => Invariant($"q0>={room / 2} & q{count - 1}>={room / 2}"),
        };
        return $"ctmc formula bad = {bad};\nmodule m\n"
            + string.Concat(queues.Select(q => Invariant($"q{q} : [0..{room}];\n")))
            + Invariant($"[] q0<{room} -> 1 : (q0'=q0+1);\n") + string.Concat(queues.Select(Station)) + "endmodule";
    }

    // Groups of like parts. One repairer is shared at random or by priority, and a failure may take two parts at once.
    private static string Groups(System.Random random)
    {
        int[] sizes = [.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => random.Next(2, 6))];
        bool hasPriority = random.Next(2) == 0;
        string Group(int size, int g)
        {
            double failure = Between(random, 1e-5, 3e-3), repair = Between(random, 0.1, 2);
            string first = string.Concat(Enumerable.Range(0, hasPriority ? g : 0).Select(other => $" & d{other}=0"));
            return Invariant($"[] d{g}<{size} -> ({size}-d{g})*{failure} : (d{g}'=d{g}+1);\n")
                + Invariant($"[] d{g}>0{first} -> {repair}{(hasPriority ? "" : $"*d{g}/all")} : (d{g}'=d{g}-1);\n")
                + (random.Next(4) == 0
                    ? Invariant($"[] d{g}<{size}-1 -> {failure}*{failure} : (d{g}'=d{g}+2);\n")
                    : "");
        }

        string[] lost = [.. sizes.Select((size, g) => Invariant($"d{g}>={Math.Max(2, size - random.Next(2))}"))];
        string bad = random.Next(3) switch
        {
            0 => string.Join(" | ", lost),
            1 => string.Join(" | ", lost.Chunk(2).Select(pair => $"({string.Join(" & ", pair)})")),
            _ => Invariant($"all>={random.Next(4, 7)}"),
        };
        return $"ctmc formula all = {string.Join('+', sizes.Select((_, g) => $"d{g}"))}; "
            + $"formula bad = {bad};\nmodule m\n"
            + string.Concat(sizes.Select((size, g) => Invariant($"d{g} : [0..{size}];\n")))
            + string.Concat(sizes.Select(Group)) + "endmodule";
    }

    // A queue in an environment of one or two slow switches, which raise its arrivals or slow its server.
    private static string Regimes(System.Random random)
    {
        int room = random.Next(25, 61);
        string Switch(string name) =>
            Invariant($"module s{name} {name} : bool; [] !{name} -> {Between(random, 1e-9, 1e-2)} : ")
            + Invariant($"({name}'=true); [] {name} -> {Between(random, 0.005, 0.5)} : ({name}'=false); endmodule\n");
        double arrivals = Between(random, 0.25, 0.6), burst = Between(random, 1.1, 2.5);
        double slowed = Between(random, 0.3, 0.9);
        bool hasBoth = random.Next(2) == 0;
        return Invariant($"ctmc formula bad = n={room};\n") + Switch("a") + (hasBoth ? Switch("b") : "")
            + Invariant($"module q n : [0..{room}]; [] n<{room} -> {arrivals}*(a ? {burst} : 1) : (n'=n+1);\n")
            + Invariant($"[] n>0 -> {(hasBoth ? $"(b ? {slowed} : 1)" : "1")} : (n'=n-1); endmodule");
    }
}

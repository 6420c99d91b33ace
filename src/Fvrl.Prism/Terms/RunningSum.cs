using System.Runtime.CompilerServices;

namespace Fvrl.Prism.Terms;

/// <summary>
/// A long sum of whole numbers, such as the count of failed parts, kept up to date from one state to the next. The
/// survey asks for it after every move from a state, and a move changes few of its parts, so without this the survey's
/// time would grow with the square of the model's size. Whole numbers add exactly, so no error builds up. Not
/// thread-safe.
/// </summary>
internal sealed class RunningSum
{
    // A sum below LeastSize is as quick to add up afresh. One above MostSize, which shares its parts, is too long to
    // write out.
    private const double LeastSize = 64, MostSize = 1e6;
    private const double LargestExact = 1L << 50;

    private readonly List<Part> parts = [];
    private readonly Reader[][] readers;
    private uint[]? last;
    private double total;

    private RunningSum(Term sum)
    {
        var waiting = new Stack<(Term Term, double Sign)>([(sum, 1)]);
        while (waiting.TryPop(out (Term Term, double Sign) top))
        {
            if (top.Term.Op is Op.Add or Op.Subtract)
            {
                waiting.Push((top.Term.A, top.Sign));
                waiting.Push((top.Term.B, top.Term.Op == Op.Add ? top.Sign : -top.Sign));
            }
            else
            {
                parts.Add(new Part(top.Term, top.Sign));
            }
        }

        ILookup<int, Reader> byWord = parts
            .SelectMany(part => part.Variables.Select(each => new Reader(each.Word, (uint)each.Mask, part)))
            .ToLookup(reader => reader.Word);
        readers = [.. Enumerable.Range(0, byWord.Max(word => word.Key) + 1).Select(word => byWord[word].ToArray())];
    }

    /// <summary>Null unless the term is such a sum.</summary>
    public static RunningSum? Of(Term term) =>
        term is { Op: Op.Add or Op.Subtract, IsWhole: true, Size: >= LeastSize and <= MostSize }
        && term.Range.Magnitude < LargestExact
            ? new RunningSum(term)
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(ReadOnlySpan<uint> state)
    {
        if (last is null)
        {
            last = state[..readers.Length].ToArray();
            foreach (Part part in parts)
            {
                total += part.Change(state);
            }
        }

        for (int word = 0; (word += state[word..].CommonPrefixLength(last.AsSpan(word))) < last.Length;)
        {
            uint changed = state[word] ^ last[word];
            last[word] = state[word];
            foreach (Reader reader in readers[word])
            {
                total += (reader.Mask & changed) == 0 ? 0 : reader.Part.Change(state);
            }
        }

        return total;
    }

    private readonly record struct Reader(int Word, uint Mask, Part Part);

    private sealed class Part(Term term, double sign)
    {
        private readonly Interpreter interpreter = new(term);
        private double value;

        public Variable[] Variables => Term.VariablesOf(term);

        public double Change(ReadOnlySpan<uint> state)
        {
            double before = value;
            value = sign * interpreter.At(state);
            return value - before;
        }
    }
}

using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Fvrl.Models;

namespace Fvrl.Cli.Families.Measurements;

/// <summary>The times in one column of a CSV file.</summary>
/// <param name="Times">In the file's order.</param>
/// <param name="Digest">The SHA-256 of the file's bytes.</param>
/// <param name="Warning">What was left out, or nothing.</param>
internal sealed record MeasuredTimes(double[] Times, string Digest, string Warning)
{
    private const int MostMegabytes = 256;

    public TimeLaw Law => field ??= TimeLaw.Measured(Times);

    /// <summary>
    /// Reads a file once for a whole call. A share carries the times and the digest, and none of the file's other
    /// columns.
    /// </summary>
    public static MeasuredTimes Read(ModelFolder folder, string file, SheetHints hints)
    {
        Invocation call = folder.Call;
        Dictionary<string, MeasuredTimes> known = call.Once(() => new Dictionary<string, MeasuredTimes>());
        string key = $"times in {file}, column {hints.Column}, decimal {hints.Decimal}";
        lock (known)
        {
            if (!known.TryGetValue(key, out MeasuredTimes? times))
            {
                known[key] = times =
                    call.IsReplay ? Unpack(call.ReadText(key).Text) : Load(call, folder.Locate(file), hints);
                if (!call.IsReplay)
                {
                    call.Sources[key] = times.Pack();
                }
            }

            return times;
        }
    }

    private static MeasuredTimes Load(Invocation call, string path, SheetHints hints)
    {
        string name = Path.GetFileName(path);
        call.Protect(path);
        return !Path.Exists(path)
            ? throw new InputException(new Place(path),
                "There is no such file. A 'file' is named relative to its model."
                + (ExampleFiles.Names.Contains(name) ? $" 'fvrl new {name} > {path}' makes the example's." : ""))
            : Parse(path, SourceText.ReadBytes(path, MostMegabytes), hints);
    }

    private static MeasuredTimes Parse(string path, byte[] bytes, SheetHints hints)
    {
        var sheet = new Sheet(path, bytes);
        var column = new MeasuredColumn(sheet, SheetLayout.Find(sheet, hints), hints);
        return new MeasuredTimes(
            [.. column.Read()],
            Convert.ToHexStringLower(SHA256.HashData(bytes)),
            column.Warning is { } warning ? $"{path}: {warning}" : "");
    }

    private static MeasuredTimes Unpack(string saved) => saved.Split(' ', 3) is [var digest, var times, var warning]
        ? new([.. MemoryMarshal.Cast<byte, double>(Convert.FromBase64String(times))], digest, warning)
        : throw new InputException("The share's copy of the measurements is damaged.");

    // The text is over twice the size of the times, so it is written in place and never copied.
    private string Pack()
    {
        int length = Base64.GetMaxEncodedToUtf8Length(Times.Length * sizeof(double));
        return string.Create(Digest.Length + 1 + length + 1 + Warning.Length, this, static (text, own) =>
        {
            text.Fill(' ');
            own.Digest.CopyTo(text);
            Convert.TryToBase64Chars(MemoryMarshal.AsBytes(own.Times.AsSpan()), text[(own.Digest.Length + 1)..], out _);
            own.Warning.CopyTo(text[^own.Warning.Length..]);
        });
    }
}

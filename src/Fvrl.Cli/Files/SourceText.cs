using System.Text;
using System.Text.Unicode;

namespace Fvrl.Cli.Files;

/// <summary>
/// An input file's text, with \n between lines and no non-breaking spaces. This is the one place where bytes become
/// text.
/// </summary>
/// <param name="Path">As the user gave it.</param>
/// <param name="Text">Without a byte-order mark.</param>
internal sealed record SourceText(string Path, string Text)
{
    public const int MostMegabytes = 16;

    /// <summary>How deep brackets and the like may nest, in any kind of file.</summary>
    public const int MostNesting = 200;

    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    /// <summary>What messages call a path.</summary>
    public static string NameOf(string path) => path == StandardInput ? "stdin" : path;

    public static SourceText Read(string path, int mostMegabytes, Func<Stream>? openInput = null)
    {
        Func<Stream>? open = path == StandardInput ? openInput : null;
        path = open is null ? path : NameOf(path);
        byte[] bytes = ReadBytes(path, mostMegabytes, open);
        string text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException(new Place(path), "This is not a text file. Save it as plain text.")
            : new SourceText(
                path, text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00A0', ' '));
    }

    public bool HasExtension(string extension) => Path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>An error at a line and a column, both counted from 1.</summary>
    public InputException Error(int line, int column, string message) => new(new Place(Path, line, column), message);

    /// <summary>A file's bytes. Reading in pieces serves pipes too, whose length is not known.</summary>
    public static byte[] ReadBytes(string path, int mostMegabytes, Func<Stream>? open = null)
    {
        try
        {
            using Stream file = open?.Invoke()
                ?? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes =
                new MemoryStream(file.CanSeek && file.Length <= (long)mostMegabytes << 20 ? (int)file.Length : 0);
            byte[] piece = new byte[1 << 16];
            for (int count; (count = file.Read(piece)) > 0;)
            {
                bytes.Write(piece, 0, count);
                if (bytes.Length > (long)mostMegabytes << 20)
                {
                    throw new InputException(new Place(path), $"The file is over the limit of {mostMegabytes} MB.");
                }
            }

            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(new Place(path.Length == 0 ? "''" : path), exception switch
            {
                _ when Directory.Exists(path) => "This is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                    "There is no such file. Check the path, or see 'fvrl new' for examples to start from.",
                _ => $"The file cannot be read: {exception.Message}",
            });
        }
    }

    // Without a mark, UTF-16 shows in the zero half of each ASCII character. Bytes that are not UTF-8 are taken as the
    // commonest legacy code page: they can only be in comments and names, so no number depends on the guess.
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => Legacy(bytes),
    };

    // In the Japanese and Chinese pages a character's second byte can be that of a backslash, which would then
    // read as an escape. Only there does the guess change what parses.
    private static Encoding Legacy(ReadOnlySpan<byte> bytes)
    {
        static Encoding Page(int number) => CodePagesEncodingProvider.Instance.GetEncoding(
            number, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback("\uFFFD"))!;
        byte[] all = bytes[..Math.Min(bytes.Length, MostMegabytes << 20)].ToArray();
        bool mayHideBackslash = all.Zip(all.Skip(1)).Any(pair => pair is ( >= 0x80, (byte)'\\'));
        int[] doubleByte = mayHideBackslash ? [932, 936] : [];
        return doubleByte.Select(Page).FirstOrDefault(page => !page.GetString(all).Contains('\uFFFD')) ?? Page(1252);
    }
}

using System.Buffers.Binary;
using System.Text;

namespace Fvrl.Cli.Python;

/// <summary>
/// The tool's end of the protocol in docs/reference/workers.md. A message is a tag of four letters, a length and a body.
/// One thread at a time may call it.
/// </summary>
internal sealed class Worker(WorkerProcess process, Place place)
{
    private const int HeadBytes = 8, MostTextBytes = 1 << 20, MostNoiseBytes = 1 << 16;
    private byte[] request = new byte[HeadBytes], reply = new byte[HeadBytes];
    private int requestBytes;

    public WorkerProcess Process => process;

    /// <summary>The constants of its last INIT, as they were sent.</summary>
    public string? Constants { get; set; }

    /// <summary>Sends the model, and reads the declaration. What a launcher prints before that is passed over.</summary>
    public string Load(string text)
    {
        Compose("LOAD"u8, text);
        process.Requests.Write(request, 0, requestBytes);
        Span<byte> head = stackalloc byte[HeadBytes];
        process.Replies.ReadExactly(head);
        for (int skipped = 0; !head.StartsWith("FVRL"u8) && !head.StartsWith("FAIL"u8); skipped++)
        {
            head[1..].CopyTo(head);
            process.Replies.ReadExactly(skipped < MostNoiseBytes ? head[^1..] : throw Garbled("printed no declaration"));
        }

        return Encoding.UTF8.GetString(ReadBody(head, expected: null));
    }

    /// <summary>Begins a request, and returns its body to be filled in.</summary>
    public Span<byte> Compose(ReadOnlySpan<byte> tag, int bytes)
    {
        requestBytes = HeadBytes + bytes;
        Grow(ref request, requestBytes);
        tag.CopyTo(request);
        BinaryPrimitives.WriteInt32LittleEndian(request.AsSpan(tag.Length), bytes);
        return request.AsSpan(HeadBytes, bytes);
    }

    /// <summary>Begins a request whose body is a text.</summary>
    public void Compose(ReadOnlySpan<byte> tag, string text) =>
        Encoding.UTF8.GetBytes(text, Compose(tag, Encoding.UTF8.GetByteCount(text)));

    /// <summary>Sends the request, and returns the reply's body, which is valid until the next.</summary>
    /// <param name="expected">The length that it must have, if that is known.</param>
    /// <exception cref="IOException">The worker has gone.</exception>
    public ReadOnlySpan<byte> Exchange(int? expected)
    {
        process.Requests.Write(request, 0, requestBytes);
        Span<byte> head = stackalloc byte[HeadBytes];
        process.Replies.ReadExactly(head);
        int length = head.StartsWith("OKAY"u8) || head.StartsWith("FAIL"u8)
            ? ReadBody(head, expected).Length
            : throw Garbled($"wrote {Plain.Quote(Encoding.Latin1.GetString(head))} in place of a reply");
        return reply.AsSpan(0, length);
    }

    private static void Grow(ref byte[] buffer, int bytes) =>
        buffer = bytes <= buffer.Length ? buffer : new byte[Math.Max(bytes, 2 * buffer.Length)];

    private Span<byte> ReadBody(scoped ReadOnlySpan<byte> head, int? expected)
    {
        bool hasFailed = head.StartsWith("FAIL"u8);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(head[4..]);
        if (expected is null || hasFailed ? length > MostTextBytes : length != expected)
        {
            throw Garbled($"announced {length} bytes where {(hasFailed ? null : expected) ?? MostTextBytes} fit");
        }

        Grow(ref reply, (int)length);
        Span<byte> body = reply.AsSpan(0, (int)length);
        process.Replies.ReadExactly(body);
        return hasFailed ? throw new InputException(place, Encoding.UTF8.GetString(body)) : body;
    }

    private InputException Garbled(string what) =>
        new(place, $"The worker {what}. Its standard output is for the protocol alone: print to standard error.");
}

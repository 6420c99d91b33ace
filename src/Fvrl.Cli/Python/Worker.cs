using System.Buffers.Binary;
using System.Text;

namespace Fvrl.Cli.Python;

/// <summary>
/// The tool's end of the protocol in docs/reference/workers.md. A message is a tag of four letters, a length and a
/// body. One thread at a time may call it.
/// </summary>
internal sealed class Worker(WorkerProcess process, Place place)
{
    private const int HeadBytes = 8, MostTextBytes = 1 << 20, MostNoiseBytes = 1 << 16;
    private byte[] request = new byte[HeadBytes], reply = new byte[HeadBytes];
    private int requestBytes;

    public WorkerProcess Process => process;

    /// <summary>The constants of its last INIT, as they were sent.</summary>
    public string? Constants { get; set; }

    private bool HasFailed => reply.AsSpan().StartsWith("FAIL"u8);

    /// <summary>
    /// Sends the model, and reads the declaration. What a launcher prints before that is passed over.
    /// </summary>
    public string Load(string text)
    {
        Compose("LOAD"u8, text);
        process.Requests.Write(request, 0, requestBytes);
        int read = process.Replies.ReadAtLeast(reply.AsSpan(0, HeadBytes), HeadBytes);
        for (int skipped = 0; !IsTagged("FVRL"u8); skipped++)
        {
            reply.AsSpan(1, HeadBytes - 1).CopyTo(reply);
            process.Replies.ReadExactly(
                reply, skipped < MostNoiseBytes ? HeadBytes - 1 : throw Garbled("printed no declaration"), 1);
        }

        return Encoding.UTF8.GetString(ReadBody(read, MostTextBytes));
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
    /// <param name="most">The most bytes that it may have.</param>
    /// <exception cref="IOException">The worker has gone.</exception>
    public ReadOnlySpan<byte> Exchange(int most = MostTextBytes)
    {
        process.Requests.Write(request, 0, requestBytes);

        // One read usually brings the whole reply.
        int read = process.Replies.ReadAtLeast(reply, HeadBytes);
        return IsTagged("OKAY"u8)
            ? ReadBody(read, most)
            : throw Garbled($"wrote {Plain.Quote(Encoding.Latin1.GetString(reply, 0, read))} in place of a reply");
    }

    private static void Grow(ref byte[] buffer, int bytes) =>
        Array.Resize(ref buffer, bytes <= buffer.Length ? buffer.Length : Math.Max(bytes, 2 * buffer.Length));

    private bool IsTagged(ReadOnlySpan<byte> tag) => reply.AsSpan().StartsWith(tag) || HasFailed;

    // Reads the rest of a reply of which so many bytes have come.
    private Span<byte> ReadBody(int read, int most)
    {
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(reply.AsSpan(HeadBytes - sizeof(uint)));
        if (length > (HasFailed ? MostTextBytes : most) || read > HeadBytes + length)
        {
            throw Garbled("sent a reply that is too long");
        }

        Grow(ref reply, HeadBytes + (int)length);
        process.Replies.ReadExactly(reply, read, HeadBytes + (int)length - read);
        Span<byte> body = reply.AsSpan(HeadBytes, (int)length);
        return HasFailed ? throw new InputException(place, Encoding.UTF8.GetString(body)) : body;
    }

    private InputException Garbled(string what) =>
        new(place, $"The worker {what}. Its standard output is for the protocol alone: print to standard error.");
}

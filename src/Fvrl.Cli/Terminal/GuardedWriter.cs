using System.Text;

namespace Fvrl.Cli.Terminal;

/// <summary>A stream that may be full, closed or gone. The cause of each failure goes to a handler.</summary>
internal sealed class GuardedWriter(TextWriter inner, Action<string> fail) : TextWriter
{
    public bool IsClosed { get; init; }

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    // One write for each line keeps the lines of two threads, or of two processes with one log, apart.
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        if (IsClosed)
        {
            fail("it is closed");
            return;
        }

        try
        {
            inner.Write(value);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            fail(exception.GetBaseException().Message);
        }
        catch (ArgumentOutOfRangeException)
        {
            // This is how .NET reports a limit on the size of files.
            fail("it is larger than a file may be there");
        }
    }
}

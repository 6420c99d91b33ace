using System.Runtime.InteropServices;

namespace Fvrl.Cli.Terminal;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation, so that the partial result can be written.</summary>
internal sealed class Signals : IDisposable
{
    // Launchers often deliver one request twice, to the process and to its group. A later one means "now".
    private const int MillisecondsOfGrace = 2000;

    private readonly CancellationTokenSource source = new();
    private PosixSignalRegistration[]? registrations;
    private long firstRequest;

    public CancellationToken Listen()
    {
        registrations ??=
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop),
        ];
        return source.Token;
    }

    public void Dispose()
    {
        Array.ForEach(registrations ?? [], registration => registration.Dispose());
        source.Dispose();
    }

    private void Stop(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref firstRequest, Environment.TickCount64, 0);
        context.Cancel = Environment.TickCount64 - firstRequest < MillisecondsOfGrace;
        try
        {
            source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The command has already finished.
        }
    }
}

using System.Runtime.InteropServices;

namespace Fvrl.Cli.Terminal;

/// <summary>
/// Turns the signals with which people and schedulers ask a process to stop into a cancellation, so that the partial
/// result can be written. One that the process was started to ignore, as by nohup, stays ignored.
/// </summary>
internal static class Signals
{
    // Launchers often deliver one request twice, to the process and to its group. A later one means "now".
    private const int MillisecondsOfGrace = 2000;

    // Linux's numbers. On macOS the runtime keeps SIGUSR1 for itself.
    private const PosixSignal User1 = (PosixSignal)10, User2 = (PosixSignal)12, Alarm = (PosixSignal)14;
    private const PosixSignal CpuLimit = (PosixSignal)24, FileSizeLimit = (PosixSignal)25;

    private static readonly CancellationTokenSource Source = new();

    // A handler lasts only while its registration is held, and these must last until the process ends.
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static long firstRequest;

    /// <summary>Call it once.</summary>
    public static CancellationToken Listen()
    {
        PosixSignal[] requests = OperatingSystem.IsLinux()
            ? [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, User1, User2, Alarm, CpuLimit]
            : [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        foreach (PosixSignal request in requests)
        {
            Registrations.Add(PosixSignalRegistration.Create(request, Stop));
        }

        if (OperatingSystem.IsLinux())
        {
            // The write then fails as on a full disk, and the process lives.
            Registrations.Add(PosixSignalRegistration.Create(FileSizeLimit, context => context.Cancel = true));
        }

        return Source.Token;
    }

    private static void Stop(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref firstRequest, Environment.TickCount64, 0);
        context.Cancel = Environment.TickCount64 - firstRequest < MillisecondsOfGrace;
        Source.Cancel();
    }
}

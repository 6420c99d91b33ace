using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Fvrl.Cli.Python;

/// <summary>A worker's process, whose printing is passed on.</summary>
internal sealed class WorkerProcess : IDisposable
{
    // Enough to flush what the model printed and to run its exit handlers.
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private readonly Process process;
    private readonly Thread keeper;

    /// <exception cref="Win32Exception">The program could not be started.</exception>
    public WorkerProcess(ProcessStartInfo start, Action<string> print)
    {
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        (start.StandardInputEncoding, start.StandardErrorEncoding) = (new UTF8Encoding(false), Encoding.UTF8);
        process = new Process { StartInfo = start };

        // Linux ends a worker with the thread that started it, so that thread must last as long as the worker does.
        var started = new TaskCompletionSource();
        keeper = new Thread(() => Keep(started, print)) { IsBackground = true };
        keeper.Start();
        started.Task.GetAwaiter().GetResult();
        (Requests, Replies) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
    }

    public Stream Requests { get; }

    public Stream Replies { get; }

    /// <summary>Waits a moment for the process and its last words, and tells how it ended.</summary>
    public string DescribeEnd()
    {
        const int BySignal = 128, Kill = 9;
        keeper.Join(Farewell);
        return !process.HasExited ? "closed its pipe"
            : process.ExitCode == BySignal + Kill ? "was killed (signal 9), perhaps for lack of memory"
            : process.ExitCode > BySignal && !OperatingSystem.IsWindows()
                ? $"died of signal {process.ExitCode - BySignal}"
            : $"exited with code {process.ExitCode}";
    }

    /// <summary>Ends the process and any that it started. Thread-safe.</summary>
    public void Kill()
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception exception)
            when (exception is InvalidOperationException or AggregateException or Win32Exception)
        {
            // It has ended already.
        }
    }

    /// <summary>Asks the worker to end.</summary>
    public void Close()
    {
        try
        {
            Requests.Dispose();
        }
        catch (IOException)
        {
            // It has ended already.
        }
    }

    public void Dispose()
    {
        Close();
        if (!keeper.Join(Farewell))
        {
            Kill();
        }

        // A process that the model left behind may hold the pipe, and with it the keeper.
        if (keeper.Join(Farewell))
        {
            Replies.Dispose();
            process.StandardError.Dispose();
            process.Dispose();
        }
    }

    private void Keep(TaskCompletionSource started, Action<string> print)
    {
        try
        {
            process.Start();
        }
        catch (Win32Exception exception)
        {
            started.SetException(exception);
            return;
        }

        started.SetResult();
        while (process.StandardError.ReadLine() is { } line)
        {
            try
            {
                print(line);
            }
            catch (Exception exception) when (exception is IOException or ObjectDisposedException)
            {
                // Nobody is reading, but the worker must not block on a full pipe.
            }
        }

        process.WaitForExit();
    }
}

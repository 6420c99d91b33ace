using System.ComponentModel;

namespace Fvrl.Cli.Python;

/// <summary>
/// One model's workers: as many as threads ask for at once. A worker keeps nothing between calls but its constants, so
/// any can serve any call. A watchdog ends one that hangs. Thread-safe.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    // The watchdog counts its ticks and not the time, so that a job that was suspended is not taken to hang.
    private const int TicksInSecond = 4;

    private readonly Lock gate = new();
    private readonly Launcher launcher;
    private readonly CancellationToken cancellation;
    private readonly List<Lease> all = [];
    private readonly Stack<Lease> idle = [];
    private readonly Timer watchdog;
    private readonly double loadSeconds;
    private readonly Action<string> print;
    private string? declaration;

    /// <param name="launcher">Starts a worker.</param>
    /// <param name="loadSeconds">The longest that a worker may take to load the model.</param>
    /// <param name="print">Takes each line that the model prints, from one thread at a time.</param>
    /// <param name="cancellation">Once it is set, a call gets a second to finish.</param>
    public WorkerPool(Launcher launcher, double loadSeconds, Action<string> print, CancellationToken cancellation)
    {
        var printing = new Lock();
        (this.launcher, this.loadSeconds, this.cancellation) = (launcher, loadSeconds, cancellation);
        this.print = line =>
        {
            lock (printing)
            {
                print(line);
            }
        };
        TimeSpan tick = TimeSpan.FromSeconds(1.0 / TicksInSecond);
        watchdog = new Timer(_ => Watch(), null, tick, tick);
    }

    /// <summary>What the model declares, as JSON. The first worker is started for it.</summary>
    public string Declare() => Use(loadSeconds, "loading the model", 0, (_, _) => declaration!);

    /// <summary>Lends a worker to a function, for so many seconds. One that fails is not used again.</summary>
    /// <exception cref="InputException">
    /// The model failed, or the worker died or hung while <paramref name="doing"/>.
    /// </exception>
    /// <exception cref="OperationCanceledException">The run was stopped, and the worker with it.</exception>
    public TResult Use<T, TResult>(double seconds, string doing, T argument, Func<Worker, T, TResult> function)
        where T : allows ref struct
    {
        Lease? lease;
        lock (gate)
        {
            idle.TryPop(out lease);
        }

        lease ??= Start();
        lock (gate)
        {
            (lease.Ticks, lease.Seconds) = (0, seconds);
        }

        try
        {
            TResult result = function(lease.Worker, argument);
            lock (gate)
            {
                lease.Seconds = null;
                idle.Push(lease);
            }

            return result;
        }
        catch (IOException)
        {
            throw Explain(lease, doing);
        }
    }

    public void Dispose()
    {
        watchdog.Dispose();
        lock (gate)
        {
            all.FindAll(lease => lease.Seconds is not null).ForEach(lease => lease.Kill());
            all.ForEach(lease => lease.Worker.Process.Close());
            all.ForEach(lease => lease.Worker.Process.Dispose());
            all.Clear();
        }
    }

    private Lease Start()
    {
        Lease lease;
        try
        {
            lease = new Lease(new Worker(new WorkerProcess(launcher.Create(), print), launcher.Place));
        }
        catch (Win32Exception exception)
        {
            throw launcher.Explain(exception);
        }

        lock (gate)
        {
            lease.Seconds = loadSeconds;
            all.Add(lease);
        }

        try
        {
            string own = lease.Worker.Load(launcher.Text);
            return own == (declaration ??= own) ? lease : throw new InputException(
                launcher.Place,
                "Two workers declare different models: a file that it imports was changed during the run, or the "
                + "default of a constant is random.");
        }
        catch (IOException)
        {
            throw Explain(lease, "loading the model");
        }
    }

    // For a worker whose pipe broke.
    private Exception Explain(Lease lease, string doing)
    {
        if (lease.HasHung)
        {
            return new InputException(
                launcher.Place,
                $"The worker hangs: it gave no answer for {Plain.Number(lease.Seconds ?? 0)} s while {doing}, and was "
                + "stopped. Look for a loop that never ends. If the model is only slow, raise --step-timeout.");
        }

        // A scheduler signals all of a job's processes, and a worker may be the first to hear.
        string end = lease.Worker.Process.DescribeEnd();
        return cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(1.0 / TicksInSecond))
            ? new OperationCanceledException()
            : new InputException(launcher.Place, $"The worker {end} while {doing}.");
    }

    private void Watch()
    {
        lock (gate)
        {
            foreach (Lease lease in all.Where(lease => lease is { Seconds: not null, IsKilled: false }))
            {
                lease.HasHung = ++lease.Ticks > lease.Seconds * TicksInSecond;
                if (lease.HasHung || (cancellation.IsCancellationRequested && lease.Ticks > TicksInSecond))
                {
                    lease.Kill();
                }
            }
        }
    }

    /// <summary>A worker, and how its present call stands.</summary>
    private sealed class Lease(Worker worker)
    {
        public Worker Worker => worker;

        /// <summary>How long the call may take, or null between calls.</summary>
        public double? Seconds { get; set; }

        public long Ticks { get; set; }

        public bool HasHung { get; set; }

        public bool IsKilled { get; private set; }

        public void Kill()
        {
            IsKilled = true;
            worker.Process.Kill();
        }
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>A group of measurements. Each class that implements this is found and run under its name.</summary>
internal interface IRatios
{
    string Name { get; }

    void Measure(Bench bench);
}

/// <summary>What a finished process printed, and what it took.</summary>
internal sealed record ProcessRun(string Output, double CpuSeconds, double WallSeconds, double PeakMegabytes)
{
    /// <summary>The result of a command that was given --json.</summary>
    public JsonNode Json => JsonNode.Parse(Output)!;
}

/// <summary>Measures speed as ratios to a baseline that is compiled and timed in the same run.</summary>
internal sealed class Bench(double baselineRate, string folder)
{
    private static readonly string ToolPath = Path.Combine(AppContext.BaseDirectory, "Fvrl.Cli.dll");

    /// <summary>The baseline's events for each second of CPU time.</summary>
    public double BaselineRate => baselineRate;

    public static int Run(string baselineSource, string[] names)
    {
        IRatios[] groups = [.. typeof(Bench).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IRatios)))
            .Select(type => (IRatios)Activator.CreateInstance(type)!)
            .OrderBy(group => group.Name, StringComparer.Ordinal)];
        if (names.Except(groups.Select(group => group.Name)).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine(
                $"No group is named {unknown}. There are: {string.Join(", ", groups.Select(group => group.Name))}.");
            return 2;
        }

        if (!File.Exists(baselineSource))
        {
            Console.Error.WriteLine($"There is no file {baselineSource}. Leave it out to use the project's baseline.");
            return 2;
        }

        DirectoryInfo scratch = Directory.CreateTempSubdirectory("fvrl-");
        try
        {
            var bench = new Bench(TimeBaseline(baselineSource, scratch.FullName), scratch.FullName);
            Report("baseline", bench.BaselineRate, "events a CPU second");
            foreach (IRatios group in groups.Where(group => names.Length == 0 || names.Contains(group.Name)))
            {
                group.Measure(bench);
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }

        return 0;
    }

    public static void Report(string name, double value, string unit) =>
        Console.WriteLine(Invariant($"{name,-64} {value,10:G3} {unit}"));

    /// <summary>The CPU time that this process spends on some work.</summary>
    public static double CpuSeconds(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    /// <summary>Runs the tool as a user would, start-up included.</summary>
    public static ProcessRun Tool(params string[] arguments) => Start("dotnet", [ToolPath, .. arguments]);

    /// <summary>The same with a variable of the environment set, as in NAME=VALUE.</summary>
    public static ProcessRun ToolWith(string setting, params string[] arguments) =>
        Start("env", [setting, "dotnet", ToolPath, .. arguments]);

    /// <summary>The same on the first core only, so that runs side by side are slowed alike by all else.</summary>
    public static ProcessRun ToolOnFirstCore(params string[] arguments) =>
        Start("taskset", ["-c", "0", "dotnet", ToolPath, .. arguments]);

    /// <summary>A path in a folder that is removed after the run.</summary>
    public string Scratch(string name) => Path.Join(folder, name);

    /// <summary>Writes out one of the files of <c>fvrl new</c>, such as queue.toml, and returns its path.</summary>
    public string Example(string name)
    {
        File.WriteAllText(Scratch(name), Tool("new", name).Output);
        return Scratch(name);
    }

    /// <summary>Runs a command of the tool on one thread, and reports its speed.</summary>
    public ProcessRun ReportToolSpeed(string name, params string[] arguments)
    {
        ProcessRun run = Tool([.. arguments, "--threads", "1", "--json"]);
        ReportSpeed($"one thread, {name}", (double)run.Json["events"]! / run.CpuSeconds);
        return run;
    }

    /// <summary>
    /// Reports the events a CPU second of some work, which returns its events, as a ratio to the baseline's.
    /// </summary>
    public void ReportSpeed(string name, Func<long> work)
    {
        long events = 0;
        double seconds = CpuSeconds(() => events = work());
        ReportSpeed(name, events / seconds);
    }

    /// <summary>Reports a CPU time as the events that the baseline would do in it.</summary>
    public void ReportCost(string name, double cpuSeconds) =>
        Report(name, cpuSeconds * baselineRate, "baseline events");

    // Its best run counts, since a slow one would flatter every ratio.
    private static double TimeBaseline(string source, string folder)
    {
        string program = Path.Join(folder, "baseline");
        Start("cc", "-O3", "-march=native", source, "-o", program);
        return Enumerable.Range(0, 5).Max(_ => double.Parse(Start(program).Output, CultureInfo.InvariantCulture));
    }

    private void ReportSpeed(string name, double eventsPerSecond) =>
        Report(name, eventsPerSecond / baselineRate, "x the baseline's events a second");

    /// <summary>Runs a program. Its times cannot be read once it is gone, so they are sampled while it lives.</summary>
    public static ProcessRun Start(string program, params string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        (double cpu, long peak) = (0, 0);
        while (!process.WaitForExit(10))
        {
            try
            {
                process.Refresh();
                (cpu, peak) = (process.TotalProcessorTime.TotalSeconds, Math.Max(peak, process.PeakWorkingSet64));
            }
            catch (Exception exception)
                when (exception is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                break;
            }
        }

        process.WaitForExit();
        return process.ExitCode is 0 or 3
            ? new ProcessRun(output.Result, cpu, watch.Elapsed.TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }
}

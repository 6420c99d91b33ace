using System.Diagnostics;

namespace Fvrl.Cli.Tests;

/// <summary>Runs a script in which <c>fvrl</c> is the tool, as a process of its own.</summary>
internal static class Sh
{
    public static string Tool => Path.Join(AppContext.BaseDirectory, "Fvrl.Cli.dll");

    /// <summary>The script runs in the scratch folder, and $Q is the example queue.</summary>
    public static ToolRun Run(Scratch scratch, string script, string shell = "bash")
    {
        string prelude = shell is "bash" or "sh" ? "fvrl() { dotnet \"$TOOL\" \"$@\"; }\n" : "";
        using Process process = Process.Start(new ProcessStartInfo(shell, ["-c", prelude + script])
        {
            WorkingDirectory = scratch.Folder,
            Environment = { ["TOOL"] = Tool, ["Q"] = Fv.Example("queue.toml") },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new ToolRun(process.ExitCode, output, error.Result);
    }
}

/// <summary>A test that needs Linux's devices or signals, or a program that may not be installed.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute(string program = "bash")
    {
        Program = program;
        bool isThere = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':')
            .Any(folder => File.Exists(Path.Join(folder, program)));
        Skip = OperatingSystem.IsLinux() && isThere ? null : $"It needs Linux and {program}.";
    }

    public string Program { get; }
}

using System.ComponentModel;
using System.Diagnostics;

namespace Fvrl.Cli.Python;

/// <summary>How the workers of a model's file are started: by Python, or as the program that the file is.</summary>
internal sealed class Launcher(SourceText source, Host host)
{
    public const string PythonExtension = ".py", ProgramExtension = ".worker";

    private const string Interpreter = "FVRL_PYTHON";

    // The package is beside the tool. The folder that Python would search first must not hide it, nor any module.
    private const string Bootstrap =
        "import sys; sys.path[:] = [sys.argv[1], *filter(None, sys.path)]; "
        + "from fvrl_worker.main import main; main(sys.argv[2])";

    // Unless the user has set them. There is a worker for each thread already; the order of a set must be the same in
    // all; and glibc would hand a step's temporary arrays back to the system, and fault them in again, at every call.
    private static readonly (string Name, string Value)[] Variables =
    [
        ("OMP_NUM_THREADS", "1"),
        ("OPENBLAS_NUM_THREADS", "1"),
        ("MKL_NUM_THREADS", "1"),
        ("PYTHONHASHSEED", "0"),
        ("MALLOC_MMAP_THRESHOLD_", "33554432"),
        ("MALLOC_TRIM_THRESHOLD_", "67108864"),
    ];

    public Place Place { get; } = new(source.Path);

    /// <summary>
    /// The file as it was read, which every worker is sent, so that editing it does not change a run.
    /// </summary>
    public string Text => source.Text;

    private string? Named => host.Variable(Interpreter) is { Length: > 0 } name ? name : null;

    private string Python => Named ?? (OperatingSystem.IsWindows() ? "python" : "python3");

    public ProcessStartInfo Create()
    {
        ProcessStartInfo start = source.HasExtension(ProgramExtension)
            ? new(Path.GetFullPath(source.Path))
            : new(OnPath(Python), ["-B", "-c", Bootstrap, Path.Join(AppContext.BaseDirectory, "Python"), source.Path]);
        foreach ((string name, string value) in Variables)
        {
            start.Environment.TryAdd(name, value);
        }

        return start;
    }

    public InputException Explain(Win32Exception exception)
    {
        string cause = new Win32Exception(exception.NativeErrorCode).Message;
        return new InputException(Place, source.HasExtension(ProgramExtension)
            ? $"The worker cannot be started: {cause}. It must be an executable script, with a #! line."
            : $"Python ({Plain.Quote(Python)}{(Named is null ? "" : $", from {Interpreter}")}) cannot be started: "
                + $"{cause}. Install Python 3 with numpy, or name the interpreter in {Interpreter}.");
    }

    // .NET would try the working folder before the PATH, and run a file there that nobody has named.
    private static string OnPath(string program)
    {
        const int NotFound = 2;
        return Path.GetFileName(program) != program
            ? Path.GetFullPath(program)
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => Path.GetFullPath(Path.Join(folder, program)))
                .SelectMany(path => OperatingSystem.IsWindows() ? [path + ".exe", path] : new[] { path })
                .FirstOrDefault(File.Exists) ?? throw new Win32Exception(NotFound);
    }
}

using System.Runtime.InteropServices;

namespace Fvrl.Cli.Terminal;

/// <summary>The three descriptors that a process is usually started with.</summary>
internal static class StandardStreams
{
    public const int Input = 0, Output = 1, Error = 2;

    private const int GetDescriptorFlags = 1, CloseOnExec = 1;

    /// <summary>
    /// Whether the process was given this one. If not, the runtime has since taken the number for a pipe or a file of
    /// its own, which must be neither read nor written. It marks those close-on-exec, which no inherited one can be.
    /// </summary>
    public static bool IsOpen(int descriptor) =>
        OperatingSystem.IsWindows() || (FileControl(descriptor, GetDescriptorFlags) & CloseOnExec) == 0;

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int FileControl(int descriptor, int command);
}

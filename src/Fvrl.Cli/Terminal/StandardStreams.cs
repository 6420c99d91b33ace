using System.Runtime.InteropServices;

namespace Fvrl.Cli.Terminal;

/// <summary>The three descriptors that a process is usually started with.</summary>
internal static class StandardStreams
{
    public const int Input = 0, Output = 1, Error = 2;

    private const int GetDescriptorFlags = 1, CloseOnExec = 1;
    private const nuint LinuxGetWindowSize = 0x5413;

    /// <summary>
    /// Whether the process was given this one. If not, the runtime has since taken the number for a pipe or a file of
    /// its own, which must be neither read nor written. It marks those close-on-exec, which no inherited one can be.
    /// </summary>
    public static bool IsOpen(int descriptor) =>
        OperatingSystem.IsWindows() || (FileControl(descriptor, GetDescriptorFlags) & CloseOnExec) == 0;

    /// <summary>
    /// The columns of the terminal on standard error, or 0. .NET asks only the other two, which may be redirected.
    /// </summary>
    public static int ErrorWidth()
    {
        if (!OperatingSystem.IsLinux())
        {
            return Console.WindowWidth;
        }

        // The rows, the columns, and two sizes in pixels.
        ushort[] size = new ushort[4];
        return DeviceControl(Error, LinuxGetWindowSize, size) == 0 ? size[1] : 0;
    }

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int DeviceControl(int descriptor, nuint request, [Out] ushort[] answer);

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int FileControl(int descriptor, int command);
}

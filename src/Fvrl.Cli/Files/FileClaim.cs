using Microsoft.Win32.SafeHandles;

namespace Fvrl.Cli.Files;

/// <summary>
/// One process's sole use of a file. The lock is on a hidden file beside it, since each save replaces the file itself.
/// The system lifts it when the process ends, however that happens, so a hidden file that is left over bars nobody.
/// </summary>
internal sealed class FileClaim(SafeFileHandle? handle) : IDisposable
{
    // What .NET gives as the HResult when the lock is another's: EWOULDBLOCK, or Windows' sharing violation.
    private static int Taken =>
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Null if another has the file. Where no lock can be made, the claim is granted without one.</summary>
    public static FileClaim? Take(string path)
    {
        try
        {
            return new FileClaim(File.OpenHandle(
                LockOf(path), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception.HResult == Taken ? null : new FileClaim(null);
        }
    }

    public static bool IsHeld(string path)
    {
        if (!File.Exists(LockOf(path)))
        {
            return false;
        }

        using FileClaim? trial = Take(path);
        return trial is null;
    }

    public void Dispose() => handle?.Dispose();

    private static string LockOf(string path) =>
        Path.Join(Path.GetDirectoryName(path), $".{Path.GetFileName(path)}.lock");
}

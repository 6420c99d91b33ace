using System.Text;

namespace Fvrl.Cli.Files;

/// <summary>
/// A file that is replaced whole or not at all: the text goes to a draft beside it, which is then renamed.
/// </summary>
internal sealed class OutputFile
{
    private readonly string target;

    private OutputFile(string path, string option) => (Name, Option, target) = (path, option, Resolve(path));

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>The option that named it.</summary>
    public string Option { get; }

    /// <summary>Whether there is nothing in the file, or no file.</summary>
    public bool IsEmpty => IsWrittenInPlace || !File.Exists(target);

    // Renaming over a device or a pipe would destroy it. Those have no length, and neither has anything to lose.
    private bool IsWrittenInPlace => IsStream(Name) || new FileInfo(target) is { Exists: true, Length: 0 };

    /// <summary>Throws <see cref="InputException"/> unless the file can be written. It changes nothing.</summary>
    public static OutputFile Check(string path, string option)
    {
        OutputFile? file = null;
        Guard(path, option, () =>
        {
            file = new OutputFile(path, option);
            file.Probe();
        });
        return file!;
    }

    public bool HasExtension(string extension) => Name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public bool IsAt(string path) => path.Length > 0 && !IsStream(path) && string.Equals(
        target,
        Resolve(path),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    public void Write(string text) => Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Throws <see cref="InputException"/> if it fails, and then leaves the old file as it was.</summary>
    public void Write(byte[] bytes) => Guard(Name, Option, () =>
    {
        if (IsWrittenInPlace)
        {
            using var stream = new FileStream(Name, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
            stream.Write(bytes);
            return;
        }

        WithDraft(bytes, draft =>
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        });
    });

    private static bool IsStream(string path) =>
        path is "/dev/stdout" or "/dev/stderr" or "/dev/stdin" || path.StartsWith("/dev/fd/", StringComparison.Ordinal);

    // Follows links, those of folders too, so that two names of one file compare equal and a link stays a link.
    private static string Resolve(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (IsStream(path) || file.DirectoryName is not { } folder)
        {
            return file.FullName;
        }

        file = new FileInfo(Path.Join(Resolve(folder), file.Name));
        return file.LinkTarget is null
            ? file.FullName
            : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static void Guard(string path, string option, Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(new Place($"{option} {path}"), "The file cannot be written: " + exception switch
            {
                DirectoryNotFoundException => "its folder does not exist. Create it, or choose another path.",
                UnauthorizedAccessException or FileNotFoundException =>
                    "writing there is not allowed. Choose another path.",
                ArgumentOutOfRangeException => "it is larger than a file may be there.",
                _ => exception.Message.Split(" : '")[0].TrimEnd('.') + ".",
            });
        }
    }

    private void Probe()
    {
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(Name))
        {
            throw new IOException("it is a folder. Give a file's name");
        }

        if (IsWrittenInPlace)
        {
            return;
        }

        if (File.Exists(target))
        {
            if (ModelNames.Include(target))
            {
                throw new IOException("it is a model file, which would be lost. Choose another name");
            }

            File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        WithDraft([], _ => { });
    }

    private void WithDraft(byte[] bytes, Action<string> use)
    {
        string draft = Path.Join(Path.GetDirectoryName(target), $".fvrl-{Path.GetRandomFileName()}");
        try
        {
            using (var stream =
                new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: bytes.Length > 0);
            }

            use(draft);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}

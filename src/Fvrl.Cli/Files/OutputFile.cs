using System.Text;

namespace Fvrl.Cli.Files;

/// <summary>
/// A file that is replaced whole or not at all: the text goes to a draft beside it, which is then renamed.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const string InUse = "another run is saving to it. Wait for that to end, or choose another name";

    private readonly string target;
    private readonly Lock gate = new();
    private FileClaim? claim;
    private bool isClosed;

    private OutputFile(string path, string option) => (Name, Option, target) = (path, option, Resolve(path));

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>The option that named it.</summary>
    public string Option { get; }

    /// <summary>Whether there is nothing in the file, or no file.</summary>
    public bool IsEmpty => HasNoLength || !File.Exists(target);

    // It is a device, a pipe or an empty file. Only opening it tells which, and a pipe may be opened only once.
    private bool HasNoLength => IsStream(Name) || new FileInfo(target) is { Exists: true, Length: 0 };

    private bool IsDevice => IsStream(Name) || Path.GetDirectoryName(target) == "/dev";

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
    public void Write(byte[] bytes)
    {
        lock (gate)
        {
            if (!isClosed)
            {
                Guard(Name, Option, HasNoLength ? () => Fill(bytes) : () => Replace(bytes));
            }
        }
    }

    /// <summary>Keeps other runs from the file, or throws <see cref="InputException"/> if one has it.</summary>
    public OutputFile Claim()
    {
        Guard(Name, Option, () => claim = IsDevice ? null : FileClaim.Take(target) ?? throw new IOException(InUse));
        return this;
    }

    /// <summary>Waits for a write that is under way, and drops later ones, which abandoned work may attempt.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            isClosed = true;
            claim?.Dispose();
        }
    }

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

    private static bool IsFileFault(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or ArgumentException;

    private static bool Succeeds(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception exception) when (IsFileFault(exception))
        {
            return false;
        }
    }

    private static void Guard(string path, string option, Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (IsFileFault(exception))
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

        if (Name == SourceText.StandardInput)
        {
            throw new IOException("it needs a name of its own");
        }

        if (!IsDevice && FileClaim.IsHeld(target))
        {
            throw new IOException(InUse);
        }

        if (HasNoLength)
        {
            if (!IsDevice && new FileInfo(target).IsReadOnly && !Environment.IsPrivilegedProcess)
            {
                throw new UnauthorizedAccessException();
            }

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

    private void Replace(byte[] bytes) => WithDraft(bytes, draft =>
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        File.Move(draft, target, overwrite: true);
    });

    private void Fill(byte[] bytes)
    {
        using var stream = new FileStream(Name, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

        // Renaming over a device or a pipe would destroy it. Those cannot be truncated.
        if (IsDevice || !stream.CanSeek || !Succeeds(() => stream.SetLength(0)))
        {
            stream.Write(bytes);
        }
        else if (!Succeeds(() => Replace(bytes)))
        {
            // The file may have been made for us in a folder that we cannot write to.
            try
            {
                stream.Write(bytes);
            }
            catch
            {
                stream.SetLength(0);
                throw;
            }
        }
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

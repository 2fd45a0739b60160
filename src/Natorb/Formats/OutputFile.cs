using System.Text;

namespace Natorb;

/// <summary>Writes files atomically: a reader, or a crash, meets either the old file or the whole new one.</summary>
public static class OutputFile
{
    /// <summary>Checks that a file could be written, without touching it. Call this before a long calculation.</summary>
    /// <exception cref="InputException">It could not; the message says why.</exception>
    public static void Check(string path)
    {
        try
        {
            if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
                throw new InputException($"cannot write {path}: it is a folder");
            if (IsDevice(path)) return;
            if (File.Exists(path)) File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            File.Create(Temporary(Resolve(path)), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (DirectoryNotFoundException error)
        {
            throw new InputException($"cannot write {path}: its folder does not exist", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"cannot write {path}: {(error is UnauthorizedAccessException ? "permission denied" : error.Message)}", error);
        }
    }

    /// <summary>Writes a file through a stream. If that fails or throws, the old file stays.</summary>
    /// <exception cref="ResourceException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        string? temporary = null;
        try
        {
            if (IsDevice(path))
            {
                using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
                return;
            }
            string target = Resolve(path);
            using (FileStream stream = File.Create(temporary = Temporary(target)))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ResourceException($"cannot write {path}: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(temporary)) File.Delete(temporary);
        }
    }

    internal static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    // Renaming onto /dev/null or /dev/stdout would replace it.
    private static bool IsDevice(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" && File.Exists(path);

    // A link stays a link: the file that it points to is the one replaced.
    private static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(true)!.FullName : Path.GetFullPath(path);

    private static string Temporary(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".natorb-{Path.GetRandomFileName()}.tmp");
}

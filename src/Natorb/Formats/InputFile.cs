namespace Natorb;

/// <summary>Opens users' files, with a plain message for each way that can fail.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        try
        {
            return Directory.Exists(path) ? throw new InputException($"{path}: this is a folder, not a file")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: no such file", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be read: {error.Message}", error);
        }
    }
}

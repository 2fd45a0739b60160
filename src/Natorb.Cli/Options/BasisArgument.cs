namespace Natorb.Cli;

/// <summary>A basis set on the command line: a built-in name or a file.</summary>
internal static class BasisArgument
{
    // A built-in name wins, so that a stray file cannot change a result. No such name has a dot or a slash.
    public static bool IsFile(string text) => text.AsSpan().ContainsAny('.', '/', '\\') || (File.Exists(text) && !IsBuiltIn(text));

    public static BasisSet Load(string text) => IsFile(text) ? BasisSetFile.Read(text) : BasisSet.Named(text);

    private static bool IsBuiltIn(string name) =>
        BasisSet.BuiltIn.Any(set => set.Aliases.Append(set.Name).Contains(name.Trim(), StringComparer.OrdinalIgnoreCase));
}

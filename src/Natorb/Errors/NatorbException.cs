namespace Natorb;

/// <summary>A failure that the user can mend. Its message names the cause.</summary>
public abstract class NatorbException : Exception
{
    private protected NatorbException(string message, Exception? cause = null) : base(message, cause) { }
}

/// <summary>A molecule, setting or file that cannot be used. For a file, the message starts with its name and line.</summary>
public sealed class InputException : NatorbException
{
    /// <summary>Makes the error from a message that names the cause and the mend.</summary>
    public InputException(string message, Exception? cause = null) : base(message, cause) { }

    internal static void Unless(bool holds, string message)
    {
        if (!holds) throw new InputException(message);
    }
}

/// <summary>A job that does not fit in memory, or a file that cannot be written.</summary>
public sealed class ResourceException : NatorbException
{
    internal ResourceException(string message, Exception? cause = null) : base(message, cause) { }
}

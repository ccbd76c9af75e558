namespace SignedOT.Tables.Formats;

/// <summary>A file that cannot be cut into cells at all. The message is for the user.</summary>
internal sealed class UnreadableFileException(string message, int line = 0) : Exception(message)
{
    public int Line => line;

    /// <summary>It is too large, so that nothing else in its archive should be read either.</summary>
    public bool IsOverLimit { get; init; }
}

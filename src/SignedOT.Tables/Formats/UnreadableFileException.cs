namespace SignedOT.Tables.Formats;

/// <summary>A file that cannot be cut into cells at all. The message is for the user.</summary>
internal sealed class UnreadableFileException(string message, int line = 0) : Exception(message)
{
    public int Line => line;
}

namespace SignedOT.Cli.Terminal;

internal static class Shell
{
    /// <summary>A path or an address, quoted where need be, for a command that the user may copy.</summary>
    public static string Word(string text) =>
        text.All(letter => char.IsLetterOrDigit(letter) || letter == Path.DirectorySeparatorChar || "/._-:,".Contains(letter)) ? text
        : OperatingSystem.IsWindows() ? $"\"{text}\""
        : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}

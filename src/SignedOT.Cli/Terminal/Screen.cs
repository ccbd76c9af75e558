using System.Text.Json;
using System.Text.Json.Nodes;
using SignedOT.Protocol;

namespace SignedOT.Cli.Terminal;

/// <summary>All that the commands write. Answers go to standard output, and the rest to standard error.</summary>
internal static class Screen
{
    private const int Red = 31;
    private const int Yellow = 33;
    private const int Cyan = 36;

    private static readonly Lock Writing = new();
    private static int _statusWidth;

    /// <summary>Whether standard error is a terminal on which a line can be redrawn.</summary>
    public static bool IsLive { get; } = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>The room in a status line. The last column stays free, because some terminals wrap on reaching it.</summary>
    public static int Width =>
        (Console.IsOutputRedirected && OperatingSystem.IsWindows()) || Console.WindowWidth < 2 ? 79 : Console.WindowWidth - 1;

    private static bool HasColour => IsLive && !OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";

    public static void Print(string line) => Write(Console.Out, PlainText.Of(line));

    public static void Print(JsonNode json, bool indented = true) =>
        Write(Console.Out, json.ToJsonString(new JsonSerializerOptions { WriteIndented = indented }));

    public static void Tell(string line) => Write(Console.Error, PlainText.Of(line));

    public static void Error(string message) => Tell("error", Red, message);

    public static void Warn(string message) => Tell("warning", Yellow, message);

    public static void Note(string message) => Tell("note", Cyan, message);

    public static void Notice(Notice notice) =>
        Tell(notice.Kind.ToString().ToLowerInvariant(), notice.Kind == NoticeKind.Note ? Cyan : Yellow, notice.Text);

    /// <summary>On a terminal, shows a line that whatever is written next replaces. Elsewhere, does nothing.</summary>
    public static void ShowStatus(string line)
    {
        lock (Writing)
        {
            if (IsLive && (line.Length > 0 || _statusWidth > 0))
            {
                // The cursor waits at the start, so that a line wiped with spaces leaves it where the next one begins.
                var width = Width;
                line = line[..Math.Min(line.Length, width)];
                Console.Error.Write($"\r{line.PadRight(Math.Min(_statusWidth, width))}\r");
                _statusWidth = line.Length;
            }
        }
    }

    // Later lines are indented, so that a line break in a user's text cannot pass for a message of its own.
    private static void Tell(string label, int colour, string message)
    {
        const string Indent = "  ";
        var lines = $"{label}: {message}".Split(["\r\n", "\n"], StringSplitOptions.None).Select(PlainText.Of);
        var text = string.Join(
            Environment.NewLine + Indent, IsLive ? lines.SelectMany(line => PlainText.Wrap(line, Width - Indent.Length)) : lines);
        Write(Console.Error, HasColour ? $"\e[{colour}m{label}\e[0m{text[label.Length..]}" : text);
    }

    private static void Write(TextWriter stream, string text)
    {
        lock (Writing)
        {
            ShowStatus("");
            stream.WriteLine(text);
        }
    }
}

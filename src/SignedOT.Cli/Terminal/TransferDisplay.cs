using System.Diagnostics;
using SignedOT.Connections;

namespace SignedOT.Cli.Terminal;

/// <summary>Files under way: a status line on a terminal, and in a pipe plain lines for those that take a while.</summary>
internal sealed class TransferDisplay
{
    private readonly Stopwatch _clock = new();
    private TimeSpan _nextLine = TimeSpan.FromSeconds(2);

    public void Show(Transfer transfer)
    {
        _clock.Start();
        var (action, bytes, size) = transfer;
        var line = $"{action}: {100 * bytes / Math.Max(1, size)}%, {Amounts.Bytes(bytes)} of {Amounts.Bytes(size)}";
        if (Screen.IsLive)
        {
            Screen.ShowStatus(PlainText.Of(line));
        }
        else if (_clock.Elapsed >= _nextLine)
        {
            Screen.Tell(line);
            _nextLine = _clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(_clock.Elapsed.TotalSeconds / 5, 2, 60));
        }
    }
}

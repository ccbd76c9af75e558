using System.Diagnostics;
using System.Text;
using SignedOT.Protocol;

namespace SignedOT.Cli.Terminal;

/// <summary>A running study: a bar on a terminal, and in a pipe plain lines that thin out as the run goes on.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _nextLine;
    private long _shownTasks;
    private WaitReason? _waitingFor;

    public void Show(StudyStatus status)
    {
        if (status.State != StudyState.Running)
        {
            return;
        }

        if (status.Waiting is { } waiting && waiting.Reason != _waitingFor)
        {
            Screen.Tell($"Waiting: {waiting.Message}");
        }

        _waitingFor = status.Waiting?.Reason;
        if (Screen.IsLive)
        {
            Screen.ShowStatus(Bar(status));
        }
        else if (status.Tasks.Solved + status.Tasks.Failed is var tasks && tasks != _shownTasks && _clock.Elapsed >= _nextLine)
        {
            Screen.Tell($"{StatusText.Stage(status)}: {StatusText.Percent(status)}, {StatusText.Progress(status)}");
            _shownTasks = tasks;
            _nextLine = _clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(_clock.Elapsed.TotalSeconds / 5, 2, 60));
        }
    }

    public void Dispose() => Screen.ShowStatus("");

    private static string Bar(StudyStatus status)
    {
        const int RoomForWords = 58;
        var stage = StatusText.Stage(status);
        var width = Math.Clamp(Screen.Width - stage.Length - RoomForWords, 0, 40);
        var filled = (int)(width * Math.Clamp(status.Progress, 0, 1));
        var (full, empty) = Console.OutputEncoding.CodePage == Encoding.UTF8.CodePage ? ('█', '░') : ('#', '-');
        return $"{stage} {new string(full, filled).PadRight(width, empty)} {StatusText.Percent(status),4}  {StatusText.Progress(status)}";
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace SignedOT.Testing;

/// <summary>A process whose output is captured. Every wait has a time limit, and disposing kills what is left of it.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    /// <summary>Long enough for a busy machine. No test should come near it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly string _command;
    private readonly List<(string Text, bool IsError)> _lines = [];
    private readonly Task _reading;
    private TaskCompletionSource _nextLine = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ChildProcess(ProcessStartInfo start)
    {
        _command = string.Join(' ', start.ArgumentList.Prepend(Path.GetFileName(start.FileName)));
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        if (InterruptsAreIgnored())
        {
            start.ArgumentList.Insert(0, start.FileName);
            start.ArgumentList.Insert(0, "--default-signal=INT,QUIT");
            start.FileName = "env";
        }

        _process = Process.Start(start) ?? throw new InvalidOperationException($"{_command} did not start.");
        _process.StandardInput.Close();
        _reading = Task.WhenAll(ReadAsync(_process.StandardOutput, isError: false), ReadAsync(_process.StandardError, isError: true));
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>Standard output so far.</summary>
    public string Output => Text(isError: false);

    /// <summary>Standard error so far.</summary>
    public string Error => Text(isError: true);

    public static async Task<ProcessResult> RunAsync(ProcessStartInfo start, TimeSpan? timeout = null)
    {
        await using var process = new ChildProcess(start);
        return await process.WaitForExitAsync(timeout);
    }

    /// <summary>Waits until so many lines of either stream, old ones included, match a regular expression.</summary>
    public async Task<Match> WaitForLineAsync(string pattern, int occurrence = 1, TimeSpan? timeout = null)
    {
        var expression = new Regex(pattern);
        using var limit = new CancellationTokenSource(timeout ?? Patience);
        var seen = 0;
        while (true)
        {
            var ended = _reading.IsCompleted;
            Task nextLine;
            lock (_lines)
            {
                for (; seen < _lines.Count; seen++)
                {
                    if (expression.Match(_lines[seen].Text) is { Success: true } match && --occurrence == 0)
                    {
                        return match;
                    }
                }

                nextLine = _nextLine.Task;
            }

            if (ended || limit.IsCancellationRequested)
            {
                Assert.Fail($"`{_command}` {(ended ? "ended" : "ran out of time")} before it wrote /{pattern}/.\n{Output}\n{Error}");
            }

            await ((Task)Task.WhenAny(nextLine, _reading).WaitAsync(limit.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task<ProcessResult> WaitForExitAsync(TimeSpan? timeout = null)
    {
        try
        {
            await Task.WhenAll(_process.WaitForExitAsync(), _reading).WaitAsync(timeout ?? Patience);
        }
        catch (TimeoutException)
        {
            Assert.Fail($"`{_command}` did not end in time.\n{Output}\n{Error}");
        }

        return new ProcessResult(_process.ExitCode, Output, Error);
    }

    /// <summary>Does nothing once the process has ended, when its id may be another's.</summary>
    public void Send(Signal signal)
    {
        if (OperatingSystem.IsWindows())
        {
            Prerequisite.Require(signal == Signal.Kill, "Windows has no signals.");
            _process.Kill();
        }
        else if (!_process.HasExited && Kill(_process.Id, Number(signal)) != 0 && !_process.WaitForExit(TimeSpan.FromSeconds(5)))
        {
            throw new InvalidOperationException($"`{_command}` could not be sent {signal}.");
        }
    }

    /// <summary>Sends a signal, and waits for the process to end.</summary>
    public Task<ProcessResult> StopAsync(Signal signal)
    {
        Send(signal);
        return WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync().WaitAsync(Patience);
        _process.Dispose();
    }

    // A shell starts background jobs with SIGINT and SIGQUIT ignored, and their children inherit that.
    private static bool InterruptsAreIgnored() => OperatingSystem.IsLinux() && File.ReadLines("/proc/self/status").Any(line =>
        line.StartsWith("SigIgn:", StringComparison.Ordinal)
        && (ulong.Parse(line.AsSpan("SigIgn:".Length), NumberStyles.HexNumber, CultureInfo.InvariantCulture) & 0b110) != 0);

    private static int Number(Signal signal) => signal switch
    {
        Signal.Interrupt => 2,
        Signal.Quit => 3,
        Signal.Kill => 9,
        Signal.Terminate => 15,
        Signal.Freeze => OperatingSystem.IsLinux() ? 19 : 17,
        Signal.Wake => OperatingSystem.IsLinux() ? 18 : 19,
        _ => throw new ArgumentOutOfRangeException(nameof(signal)),
    };

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);

    private string Text(bool isError)
    {
        lock (_lines)
        {
            return string.Concat(_lines.Where(line => line.IsError == isError).Select(line => line.Text + "\n"));
        }
    }

    // A read from a pipe can block its thread, which would starve the pool when a test runs many processes.
    private Task ReadAsync(StreamReader stream, bool isError) => Task.Factory.StartNew(
        () =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (_lines)
                {
                    _lines.Add((line, isError));
                    _nextLine.SetResult();
                    _nextLine = new(TaskCreationOptions.RunContinuationsAsynchronously);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}

using System.Diagnostics;

namespace SignedOT.Testing;

/// <summary>
/// A folder in which a test runs the built <c>signedot</c>. Disposing ends its processes and removes the folder.
/// The test project must refer to SignedOT.Cli, so that the program is built; SIGNEDOT_TEST_PROGRAM names another build.
/// </summary>
public sealed class Sandbox : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<ChildProcess> _processes = [];

    public static string Program { get; } = System.Environment.GetEnvironmentVariable("SIGNEDOT_TEST_PROGRAM") ?? System.IO.Path.Combine(
        Prerequisite.RepositoryRoot,
        "artifacts",
        "bin",
        "SignedOT.Cli",
        new DirectoryInfo(AppContext.BaseDirectory).Name,
        OperatingSystem.IsWindows() ? "signedot.exe" : "signedot");

    /// <summary>The working folder of every process.</summary>
    public string Path => _folder.Path;

    /// <summary>Given to processes started from now on. They inherit no SIGNEDOT_ variable from the person who runs the tests.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    public string this[string name] => _folder[name];

    /// <returns>The file's full path.</returns>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name])!);
        return _folder.Write(name, text);
    }

    public Task<ProcessResult> RunAsync(params string[] arguments) => Start(arguments).WaitForExitAsync();

    public ChildProcess Start(params string[] arguments) => StartProgram(Program, arguments);

    /// <summary>Starts any other program in the same way.</summary>
    public ChildProcess StartProgram(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Path };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("SIGNEDOT_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        var process = new ChildProcess(start);
        lock (_processes)
        {
            _processes.Add(process);
        }

        return process;
    }

    /// <summary>Starts a coordinator and waits until it serves. Without <c>--listen</c>, it takes any loopback port.</summary>
    public async Task<(ChildProcess Process, string Url)> StartCoordinatorAsync(params string[] options)
    {
        string[] listen = options.Contains("--listen") ? [] : ["--listen", "http://127.0.0.1:0"];
        var process = Start(["coordinator", .. listen, .. options]);
        return (process, (await process.WaitForLineAsync(@"Listening on ([^\s""]+)")).Groups[1].Value);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var process in _processes)
        {
            await process.DisposeAsync();
        }

        _folder.Dispose();
    }
}

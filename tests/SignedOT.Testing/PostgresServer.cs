using System.Diagnostics;
using System.Globalization;

namespace SignedOT.Testing;

/// <summary>A private PostgreSQL on loopback, which a test can stop and start again at the same address.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const string User = "postgres";

    private readonly TemporaryFolder _folder = new();
    private readonly string _programs;
    private ChildProcess? _server;
    private int _databases;

    private PostgresServer(string programs) => _programs = programs;

    public int Port { get; } = Machine.FreePort();

    /// <summary>Of the database that every server has. Tests that share a server each call <see cref="CreateDatabaseAsync"/>.</summary>
    public string ConnectionString => ConnectionTo("postgres");

    /// <summary>Where its socket is.</summary>
    public string Folder => _folder.Path;

    private string PortText => Port.ToString(CultureInfo.InvariantCulture);

    /// <summary>Creates and starts a server, or skips the test where PostgreSQL is not installed.</summary>
    public static Task<PostgresServer> CreateAsync() => CreateAsync(server =>
        server.RunAsync("initdb", "-D", "data", "-U", User, "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"));

    /// <summary>Creates a standby, without which this server then commits nothing. The standby inherits that rule.</summary>
    public async Task<PostgresServer> CreateStandbyAsync()
    {
        await SqlAsync("ALTER SYSTEM SET synchronous_standby_names = walreceiver");
        await SqlAsync("SELECT pg_reload_conf()");
        var standby = await CreateAsync(server => server.CopyAsync(this));
        await UntilSynchronousAsync();
        return standby;
    }

    /// <summary>Crashes this server, promotes its standby, and comes back as that one's standby.</summary>
    /// <param name="standby">The new primary.</param>
    /// <param name="pause">How long there is none.</param>
    public async Task FailOverAsync(PostgresServer standby, TimeSpan pause)
    {
        await UntilSynchronousAsync();
        await StopAsync(crash: true);
        await Task.Delay(pause);
        await standby.SqlAsync("SELECT pg_promote(true, 170)");
        Directory.Delete(_folder["data"], recursive: true);
        await CopyAsync(standby);
        await StartAsync();
        await standby.UntilSynchronousAsync();
    }

    /// <summary>From now on a client needs TLS, and a certificate that the server's own vouches for.</summary>
    public async Task RequireCertificateAsync(string certificate, string key)
    {
        await SqlAsync("ALTER SYSTEM SET ssl = on");
        await SqlAsync("ALTER SYSTEM SET ssl_ca_file = 'server.crt'");
        await StopAsync();
        await File.WriteAllTextAsync(_folder["data/pg_hba.conf"], "hostssl all all 127.0.0.1/32 trust clientcert=verify-ca\n");
        foreach (var (source, name) in ((string, string)[])[(certificate, "server.crt"), (key, "server.key")])
        {
            string[] arguments = ["-o", RunsAsRoot ? User : Environment.UserName, "-m", "600", source, _folder[$"data/{name}"]];
            (await ChildProcess.RunAsync(new ProcessStartInfo("install", arguments))).Expect(0);
        }

        await StartAsync();
    }

    /// <returns>What it prints.</returns>
    public async Task<string> SqlAsync(string sql, string database = "postgres") =>
        (await ClientAsync("psql", "--no-psqlrc", "--no-align", "--tuples-only", "--dbname", database, "--command", sql)).Trim();

    /// <summary>Runs one of PostgreSQL's client programs against this server.</summary>
    public async Task<string> ClientAsync(string program, params string[] arguments) => (await ChildProcess.RunAsync(
        new ProcessStartInfo(Path.Combine(_programs, program), ["-h", "127.0.0.1", "-p", PortText, "-U", User, .. arguments])))
        .Expect(0).Output;

    /// <returns>The connection string of a new, empty database.</returns>
    public async Task<string> CreateDatabaseAsync()
    {
        var name = $"test{Interlocked.Increment(ref _databases)}";
        await RunAsync("createdb", "-h", "127.0.0.1", "-p", PortText, "-U", User, name);
        return ConnectionTo(name);
    }

    /// <summary>Creates a user and a database of the same name, as the official container image does.</summary>
    public async Task CreateOwnerAsync(string name)
    {
        await RunAsync("createuser", "-h", "127.0.0.1", "-p", PortText, "-U", User, name);
        await RunAsync("createdb", "-h", "127.0.0.1", "-p", PortText, "-U", User, "--owner", name, name);
    }

    /// <summary>Starts a stopped server, and waits until it takes connections.</summary>
    public async Task StartAsync()
    {
        // Without fsync a commit still survives the server's crash, though not the machine's.
        _server = new ChildProcess(Command(
            "postgres", "-D", "data", "-h", "127.0.0.1", "-p", PortText, "-c", $"unix_socket_directories={Folder}", "-c", "fsync=off",
            "-c", "max_connections=300", "-c", "wal_keep_size=64MB", "-c", "wal_retrieve_retry_interval=200ms"));
        await _server.WaitForLineAsync("database system is ready to accept (read.only )?connections");
    }

    /// <param name="crash">Skips the shutdown checkpoint, so that the next start has to recover.</param>
    public async Task StopAsync(bool crash = false)
    {
        if (_server is { } server)
        {
            _server = null;
            await using (server)
            {
                await server.StopAsync(crash ? Signal.Quit : Signal.Interrupt);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync(crash: true);
        _folder.Dispose();
    }

    private static bool RunsAsRoot => Environment.IsPrivilegedProcess;

    private Task CopyAsync(PostgresServer primary) => RunAsync(
        "pg_basebackup", "-h", "127.0.0.1", "-p", primary.PortText, "-U", User, "-D", "data", "--write-recovery-conf", "--checkpoint=fast",
        "--no-sync", "--no-manifest");

    private async Task UntilSynchronousAsync()
    {
        using var limit = new CancellationTokenSource(ChildProcess.Patience);
        while (await SqlAsync("SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'") != "1")
        {
            await Task.Delay(200, limit.Token);
        }
    }

    private static async Task<PostgresServer> CreateAsync(Func<PostgresServer, Task> fill)
    {
        var programs = FindPrograms();
        Prerequisite.Require(programs is not null, "PostgreSQL is not installed: initdb is neither on PATH nor in /usr/lib/postgresql.");
        var server = new PostgresServer(programs!);
        try
        {
            if (RunsAsRoot)
            {
                (await ChildProcess.RunAsync(new ProcessStartInfo("chown", [User, server._folder.Path]))).Expect(0);
            }

            await fill(server);
            await server.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    private static string? FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        if (Machine.FindProgram("initdb") is { } initdb)
        {
            return Path.GetDirectoryName(File.ResolveLinkTarget(initdb, returnFinalTarget: true)?.FullName ?? initdb);
        }

        return (Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [])
            .Select(version => Path.Combine(version, "bin"))
            .Where(folder => File.Exists(Path.Combine(folder, "initdb")))
            .Max(StringComparer.Ordinal);
    }

    private string ConnectionTo(string database) => $"Host=127.0.0.1;Port={Port};Username={User};Database={database}";

    private async Task RunAsync(string program, params string[] arguments) =>
        (await ChildProcess.RunAsync(Command(program, arguments))).Expect(0);

    // PostgreSQL refuses to run as root.
    private ProcessStartInfo Command(string program, params string[] arguments) => new(Path.Combine(_programs, program), arguments)
    {
        WorkingDirectory = _folder.Path,
        UserName = RunsAsRoot ? User : "",
        Environment = { ["LC_ALL"] = "C" },
    };
}

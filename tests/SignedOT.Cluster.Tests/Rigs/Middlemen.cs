using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>The real programs that stand between the parts of a cluster. Each lasts as long as its sandbox.</summary>
internal static class Middlemen
{
    /// <param name="box">Where it runs.</param>
    /// <param name="port">One that it listens on.</param>
    /// <param name="http">The inside of its `http` block.</param>
    public static Task<ChildProcess> StartNginxAsync(this Sandbox box, int port, string http)
    {
        var program = Machine.RequireServer("nginx");
        var folders = ((string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]).Select(kind => $"{kind}_temp_path {kind};");
        var file = box.Write("nginx/nginx.conf", $$"""
            daemon off; master_process off; pid nginx.pid; error_log stderr info;
            events {}
            http { access_log access.log; {{string.Join(' ', folders)}}
            {{http}}
            }
            """);
        return ListeningAsync(box.StartProgram(program, "-e", "stderr", "-p", box["nginx"], "-c", file), port);
    }

    /// <returns>A connection to the same database, through PgBouncer in transaction mode.</returns>
    public static async Task<string> StartPgBouncerAsync(this Sandbox box, string connection)
    {
        var (program, port) = (Machine.RequireServer("pgbouncer"), Machine.FreePort());
        var settings = new NpgsqlConnectionStringBuilder(connection);
        var file = box.Write("pgbouncer.ini", $"""
            [databases]
            * = host={settings.Host} port={settings.Port} user={settings.Username}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 5
            server_round_robin = 1
            """);

        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user", "postgres"] : [];
        await ListeningAsync(box.StartProgram(program, [.. user, file]), port);
        settings.Port = port;
        return settings.ConnectionString;
    }

    /// <returns>The files of a certificate for `coordinator` and for loopback, in the folder `secrets`.</returns>
    public static async Task<(string Certificate, string Key)> MakeCertificateAsync(this Sandbox box)
    {
        Prerequisite.Require(!OperatingSystem.IsWindows() && Machine.FindProgram("openssl") is not null, "sh and openssl are needed.");
        var script = Path.Combine(Prerequisite.RepositoryRoot, "deploy", "make-secrets");
        (await box.StartProgram(script, "secrets", "coordinator", "127.0.0.1").WaitForExitAsync()).Expect(0);
        return (box["secrets/tls.crt"], box["secrets/tls.key"]);
    }

    private static async Task<ChildProcess> ListeningAsync(ChildProcess process, int port)
    {
        async Task<bool> AnswersAsync()
        {
            Assert.False(process.HasExited, process.Error);
            using var probe = new TcpClient();
            var connecting = probe.ConnectAsync(IPAddress.Loopback, port);
            await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return connecting.IsCompletedSuccessfully;
        }

        await UntilAsync(AnswersAsync, answers => answers);
        return process;
    }
}

using Npgsql;
using SignedOT.Coordinator;
using SignedOT.Store.Databases;

namespace SignedOT.Cluster.Tests.Storage;

/// <summary>What a managed database does that one on loopback does not.</summary>
public sealed class PostgresTests
{
    [Fact]
    public async Task A_study_runs_and_is_deleted_behind_PgBouncer_in_transaction_mode()
    {
        await using var box = new Sandbox();
        var direct = await SharedPostgres.CreateDatabaseAsync();
        await using var cluster = await HostedCluster.StartAsync(options: new() { Database = await box.StartPgBouncerAsync(direct) });
        cluster.AddWorker(slots: 2);

        var status = await cluster.SolveAsync(Panels.Staged());

        Assert.Equal(0, await cluster.Store.CountAsync("pg_prepared_statements"));
        Assert.Equal(status.Tasks.Total, (await cluster.Client.DeleteAsync(status.Id, Limit)).FreedResults);
        await using var database = new PostgresDatabase(direct);
        await database.OpenAsync(Limit);
        Assert.False(database.IsBehindPooler);
    }

    [Fact]
    public async Task It_is_not_ready_during_a_read_only_spell_and_writes_again_after_it()
    {
        var connection = new NpgsqlConnectionStringBuilder(await SharedPostgres.CreateDatabaseAsync());
        var (server, name) = (await SharedPostgres.GetAsync(), connection.Database);
        await using var cluster = await HostedCluster.StartAsync(
            options: new() { Database = connection.ConnectionString, Monitor = "http://127.0.0.1:0" });
        var id = await cluster.SubmitAsync(Panels.Staged());

        await server.SqlAsync($"ALTER DATABASE {name} SET default_transaction_read_only = on");
        await server.SqlAsync($"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'");
        cluster.AddWorker();
        await UntilAsync(() => IsReadyAsync(cluster.Host), ready => !ready);
        await cluster.Client.UntilAsync(id, study => study.Waiting?.Message.Contains("read-only", StringComparison.Ordinal) ?? false);
        Assert.False(await IsReadyAsync(cluster.Host));
        await server.SqlAsync($"ALTER DATABASE {name} RESET default_transaction_read_only");

        await cluster.AssertSolvedAsync(Panels.Staged(), id);
        await UntilAsync(() => IsReadyAsync(cluster.Host), ready => ready);
    }

    [Fact]
    public async Task A_URL_with_two_hosts_follows_a_failover_to_the_synchronous_standby()
    {
        await using var primary = await PostgresServer.CreateAsync();
        await using var standby = await primary.CreateStandbyAsync();
        var url = $"postgresql://postgres@127.0.0.1:{standby.Port},127.0.0.1:{primary.Port}/postgres?target_session_attrs=read-write";
        await using var cluster = await HostedCluster.StartAsync(options: new() { Database = url });
        var id = await cluster.SubmitAsync(Panels.Staged());
        using (var worker = new ScriptedWorker(cluster.Host.Addresses[0]))
        {
            await worker.NextAssignmentAsync();
            await primary.FailOverAsync(standby, TimeSpan.Zero);
        }

        cluster.AddWorker();

        await cluster.AssertSolvedAsync(Panels.Staged(), id);
    }

    [Fact]
    public async Task A_URL_may_name_the_folder_of_a_socket()
    {
        var server = await SharedPostgres.GetAsync();
        var store = new TestStore(null, $"postgresql:///postgres?host={server.Folder}&port={server.Port}&user=postgres&connect_timeout=30");

        Assert.Equal(1, await store.CountAsync("pg_stat_activity WHERE pid = pg_backend_pid() AND client_addr IS NULL"));
    }

    [Fact]
    public async Task A_URL_may_name_the_certificate_that_a_server_asks_for()
    {
        await using var box = new Sandbox();
        await using var server = await PostgresServer.CreateAsync();
        var (certificate, key) = await box.MakeCertificateAsync();
        await server.RequireCertificateAsync(certificate, key);
        var url = $"postgresql://postgres@127.0.0.1:{server.Port}/postgres?sslmode=verify-full&sslrootcert={certificate}";

        await Assert.ThrowsAsync<StoreException>(() => new TestStore(null, url).CountAsync("pg_stat_ssl"));
        var store = new TestStore(null, $"{url}&sslcert={certificate}&sslkey={key}");
        Assert.Equal(1, await store.CountAsync("pg_stat_ssl WHERE pid = pg_backend_pid() AND client_dn = '/CN=signedot'"));
    }

    [Fact]
    public async Task A_deletion_that_has_to_wait_holds_up_neither_studies_nor_the_schedulers_check_in()
    {
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        var (doomed, running) = (await cluster.SubmitAsync(Panels.Tiny(2, seed: 1)), await cluster.SubmitAsync(Panels.Tiny(40)));
        await UntilAsync(() => cluster.Store.CountAsync("tasks"), count => count == 42);
        await using var other = new PostgresDatabase(cluster.Store.Connection!);
        await other.OpenAsync(Limit);

        // As a large submission on another replica would, this keeps the sweep waiting.
        var deletion = await other.KeepAsync(
            async session =>
            {
                await session.ExecuteAsync("SET LOCAL idle_in_transaction_session_timeout = 0");
                var deleting = cluster.Client.DeleteAsync(doomed, Limit);
                await UntilAsync(() => cluster.Store.CountAsync($"studies WHERE id = '{doomed}'"), count => count == 0);
                cluster.AddWorker();
                await cluster.AssertSolvedAsync(Panels.Tiny(40), running);
                await cluster.AssertSolvedAsync(Panels.Tiny(3, seed: 2), await cluster.SubmitAsync(Panels.Tiny(3, seed: 2)));
                var checkedIn = $"qrtz_scheduler_state WHERE last_checkin_time > {DateTime.UtcNow.Ticks}";
                await UntilAsync(() => cluster.Store.CountAsync(checkedIn), count => count == 1);
                return deleting;
            },
            Limit);

        await deletion;
        await UntilAsync(() => cluster.Store.CountAsync("released"), count => count == 0);
    }

    [Theory]
    [InlineData("postgresql://me:p%40ss%3Bword@db:6543/flows", "Host=db;Port=6543;Database=flows;Username=me;Password='p@ss;word'")]
    [InlineData("postgresql://db?sslmode=verify-full", "SSL Mode=VerifyFull")]
    [InlineData("postgres://db/flows?connect_timeout=10&target_session_attrs=read-write", "Host=db;Port=5432;Timeout=10")]
    [InlineData("postgres://a:1,b,[::1]:3/flows", "Host=a:1,b:5432,[::1]:3;Target Session Attributes=read-write")]
    [InlineData("postgres:///flows?host=a,b&port=7&load_balance_hosts=random", "Host=a:7,b:7;Load Balance Hosts=true")]
    [InlineData("postgres://[::1]:7", "Host=::1;Port=7")]
    [InlineData("postgres://%2Fcloudsql%2Fp%3Ar%3Ai/flows", "Host=/cloudsql/p:r:i")]
    [InlineData("postgres://me:word@/flows?host=/run/postgresql", "Host=/run/postgresql;Username=me;Password=word")]
    [InlineData("postgres://me@server:word@db/flows", "Host=db;Username=me@server;Password=word")]
    [InlineData("postgres://db?sslcert=c.crt&sslkey=c.key&sslrootcert=r.crt", "SSL Certificate=c.crt;SSL Key=c.key;Root Certificate=r.crt")]
    [InlineData("postgres://db?sslrootcert=system&channel_binding=require", "SSL Mode=VerifyFull;Channel Binding=Require")]
    [InlineData("postgres://db?options=-c%20search_path%3Dflows&keepalives_count=3", "Options='-c search_path=flows'")]
    [InlineData("postgres://db?hostaddr=10.0.0.1&gssencmode=prefer&maximum_pool_size=7", "Host=10.0.0.1;Maximum Pool Size=7")]
    [InlineData(@"host=db dbname=flows password='it\'s so'", "Host=db;Database=flows;Password=\"it's so\"")]
    [InlineData("host=db;database=flows", "Host=db;Database=flows")]
    public void A_connection_is_read_as_libpq_reads_it(string connection, string expected)
    {
        var settings = PostgresSettings.Read(connection);

        Assert.All(new NpgsqlConnectionStringBuilder(expected), pair => Assert.Equal(pair.Value, settings[pair.Key]));
    }

    [Theory]
    [InlineData("Host=db;Password=top;secret=1", "not a PostgreSQL connection")]
    [InlineData("postgres://me:top/secret@db/flows", "percent-encoded")]
    [InlineData("postgres://me:secret@db/flows?sslcrl=list.crl", "sslcrl")]
    [InlineData("postgres://me:secret@db/flows?sslmode=sometimes", "sslmode")]
    [InlineData("postgres://me:secret@db:99999/flows", "port")]
    [InlineData("postgres://me:secret@a,b/flows?target_session_attrs=standby", "standby")]
    public void A_bad_connection_is_refused_without_showing_its_password(string connection, string expected)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => PostgresSettings.Read(connection));

        Assert.Contains(expected, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", refusal.Message, StringComparison.Ordinal);
    }

    private static async Task<bool> IsReadyAsync(CoordinatorHost host)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var answer = await http.GetAsync($"{host.MonitorAddress}/readyz", Limit);
        return answer.IsSuccessStatusCode;
    }
}

using Npgsql;
using SignedOT.Coordinator;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Storage;

public sealed class BackupTests
{
    [Fact]
    public async Task A_store_that_is_reached_by_a_link_is_copied_while_it_is_served_and_the_copy_carries_on()
    {
        Prerequisite.Require(!OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        await using var box = new Sandbox();
        await using var cluster = await HostedCluster.StartAsync();
        Directory.CreateSymbolicLink(box["link"], cluster.Store.Folder!);
        using var worker = new ScriptedWorker(cluster.Host.Addresses[0]);
        var (finished, running) = await HalfDoneAsync(cluster, worker);

        var made = (await box.RunAsync("backup", "copy", "--store", "link")).Expect(0);
        (await box.RunAsync("backup", "copy", "--store", "link")).Expect(2);
        (await box.RunAsync("backup", "other", "--store", "nowhere")).Expect(2);

        Assert.StartsWith("Copied 2 studies to copy", made.Output, StringComparison.Ordinal);
        Assert.Equal(["copy", "link"], Directory.GetFileSystemEntries(box.Path).Select(Path.GetFileName).Order());
        await AssertRestoredAsync(new() { StoreFolder = box["copy"] }, finished, running);
    }

    [Fact]
    public async Task A_dump_of_PostgreSQL_that_is_taken_in_mid_study_carries_on_in_another_database()
    {
        using var folder = new TemporaryFolder();
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        var (server, restored) = (await SharedPostgres.GetAsync(), await SharedPostgres.CreateDatabaseAsync());
        using var worker = new ScriptedWorker(cluster.Host.Addresses[0]);
        var (finished, running) = await HalfDoneAsync(cluster, worker);

        await server.ClientAsync("pg_dump", "--format=custom", "--file", folder["dump"], Name(cluster.Store.Connection!));
        await server.ClientAsync("pg_restore", "--no-owner", "--dbname", Name(restored), folder["dump"]);

        await AssertRestoredAsync(new() { Database = restored }, finished, running);

        static string Name(string connection) => new NpgsqlConnectionStringBuilder(connection).Database!;
    }

    /// <summary>One study has finished, and the worker holds the tasks of another.</summary>
    private static async Task<(string Finished, string Running)> HalfDoneAsync(HostedCluster cluster, ScriptedWorker worker)
    {
        var finished = await cluster.SubmitAsync(Panels.Tiny(3));
        worker.Report(ScriptedWorker.Solve(await worker.NextAssignmentAsync(), StudyCompiler.Compile(Panels.Tiny(3)).Blobs));
        await cluster.Client.EndAsync(finished);
        var running = await cluster.SubmitAsync(Panels.Tiny(6));
        await worker.NextAssignmentAsync();
        return (finished, running);
    }

    private static async Task AssertRestoredAsync(CoordinatorOptions store, string finished, string running)
    {
        await using var cluster = await HostedCluster.StartAsync(options: store);
        await cluster.AssertSolvedAsync(Panels.Tiny(3), finished);
        cluster.AddWorker();
        Assert.Equal(3, (await cluster.AssertSolvedAsync(Panels.Tiny(6), running)).Tasks.Solved);
    }
}

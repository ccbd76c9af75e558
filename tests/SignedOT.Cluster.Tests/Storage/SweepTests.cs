using Google.Protobuf;
using Npgsql;
using SignedOT.Store;
using SignedOT.Store.Databases;
using SignedOT.Store.Schedules;

namespace SignedOT.Cluster.Tests.Storage;

public sealed class SweepTests
{
    [Fact]
    public async Task Deleting_a_small_study_reads_nothing_like_the_rest_of_the_store()
    {
        const int Others = 50_000;
        var store = new TestStore(null, await SharedPostgres.CreateDatabaseAsync());
        var (server, name) = (await SharedPostgres.GetAsync(), new NpgsqlConnectionStringBuilder(store.Connection).Database!);
        await using (var database = new PostgresDatabase(store.Connection!))
        {
            await database.OpenAsync(Limit);
            await SolveAsync(database, "small", 0, 10);
            await store.ExecuteAsync($"""
                INSERT INTO results SELECT sha256(int4send(n)), 0, 0, '' FROM generate_series(1, {Others}) n;
                INSERT INTO tasks SELECT 'large', 0, 0, n, sha256(int4send(n)), '' FROM generate_series(1, {Others}) n;
                INSERT INTO blobs SELECT sha256(int4send(n)), 0, 0, '' FROM generate_series(1, {Others}) n;
                INSERT INTO holds SELECT 'study/large', sha256(int4send(n)) FROM generate_series(1, {Others}) n
                """);

            Assert.Equal(10, (await new StudyStore(database).DeleteAsync("small", Limit))!.FreedResults);
        }

        // A session hands in its counts as it ends.
        await UntilAsync(() => server.SqlAsync($"SELECT count(*) FROM pg_stat_activity WHERE datname = '{name}'"), count => count == "0");
        var read = await server.SqlAsync("SELECT sum(seq_tup_read + coalesce(idx_tup_fetch, 0)) FROM pg_stat_user_tables", name);
        Assert.InRange(long.Parse(read, null), 10, Others / 50);
    }

    [Theory]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task Studies_that_come_and_go_at_once_never_lose_what_they_share_and_leave_nothing(Backend backend)
    {
        using var folder = new TemporaryFolder();
        var store = await TestStore.CreateAsync(backend, folder.Path);
        await using var database = store.Open(SqliteMode.Fast);
        await database.OpenAsync(Limit);

        await Task.WhenAll(Enumerable.Range(0, 4).Select(party => Task.Run(async () =>
        {
            for (var round = 0; round < 15; round++)
            {
                var keys = await SolveAsync(database, $"{party}-{round}", party, 6);
                Assert.Equal(keys.Length, (await new ResultStore(database).FindAsync(keys, Limit)).Count);
                Assert.Empty(await new BlobStore(database).FindMissingAsync(keys, Limit));
                await new StudyStore(database).DeleteAsync($"{party}-{round}", Limit);
            }
        })));

        foreach (var table in (string[])["results", "blobs", "released"])
        {
            Assert.Equal(0, await store.CountAsync(table));
        }
    }

    [Fact]
    public async Task Versions_that_are_put_at_once_each_get_a_number_and_a_sweep_that_was_cut_short_is_finished_later()
    {
        var store = new TestStore(null, await SharedPostgres.CreateDatabaseAsync());
        await using var database = store.Open();
        await database.OpenAsync(Limit);

        var puts = await Task.WhenAll(Enumerable.Range(0, 8).Select(async number =>
        {
            byte[] content = [(byte)number];
            await new BlobStore(database).UploadAsync(ContentHash.Of(content), content, Limit);
            return await new DatasetStore(database).PutAsync("totals", "", ContentHash.Of(content), Limit);
        }));
        await store.ExecuteAsync("INSERT INTO released SELECT owner, 0, hash FROM holds; DELETE FROM holds WHERE owner LIKE '%/3'");
        await new Sweeper(database).SweepAllAsync(Limit);

        Assert.Equal(Enumerable.Range(1, 8), puts.Select(put => put.Dataset.Version).Order());
        Assert.Equal((7, 0), (await store.CountAsync("blobs"), await store.CountAsync("released")));
    }

    /// <summary>Stores a study with a blob and a result for each of some numbers, reusing those that are there.</summary>
    private static async Task<ContentHash[]> SolveAsync(Database database, string id, int first, int count)
    {
        var blobs = Enumerable.Range(first, count).ToDictionary(n => ContentHash.Of([(byte)n]), n => new ReadOnlyMemory<byte>([(byte)n]));
        var run = (await new StudyStore(database).SubmitAsync(new NewStudy(id, new Plan(), default, count, blobs), "", false, Limit)).Run;
        List<QueuedTask> tasks = [.. blobs.Keys.Select((key, index) => new QueuedTask { Position = index, Key = key.ToByteString() })];
        var (batches, fresh) = (new BatchStore(database), new List<QueuedTask>());
        await batches.AddAsync(new(run, 0, 0, 0, tasks, blobs, true), unsolved => new((fresh = unsolved) is [] ? [] : [fresh], []), Limit);
        if (fresh.Count > 0)
        {
            var outcome = new BatchOutcome();
            outcome.Solved.AddRange(fresh.Select(task => new SolvedTask(task, new() { Result = ByteString.Empty })));
            Assert.True(await batches.CompleteAsync(new Batch(new(run, 0, fresh[0].Position), 0, fresh), outcome, Limit));
        }

        return [.. blobs.Keys];
    }
}

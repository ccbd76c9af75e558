using Google.Protobuf;
using SignedOT.Coordinator;
using SignedOT.Hosting;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Cluster.Tests.Storage;

public sealed class StoreTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<Backend> Backends => [Backend.Sqlite, Backend.Postgres];

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(Backends))]
    public async Task A_job_that_runs_several_times_at_once_plans_once_and_counts_once(Backend backend)
    {
        await using var database = await OpenAsync(backend);
        var (studies, batches) = (new StudyStore(database), new BatchStore(database));
        var study = new NewStudy("twice", new Plan(), default, 3, new BlobSet().ToStored());
        var run = (await studies.SubmitAsync(study, "", restart: false, Limit)).Run;
        List<QueuedTask> tasks =
            [.. Enumerable.Range(0, 3).Select(position => new QueuedTask { Position = position, Key = Key(position) })];
        var chunk = new PlannedChunk(run, 0, 0, 0, tasks, study.Blobs, EndsStage: true);
        static async Task<int> SuccessesAsync(Func<Task<bool>> write) =>
            (await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(write)))).Count(stored => stored);

        Assert.Equal(1, await SuccessesAsync(() => batches.AddAsync(chunk, fresh => new([fresh], []), Limit)));
        var batch = (await batches.FindAsync(new BatchId(run, 0, 0), Limit))!;
        Assert.Equal(1, await SuccessesAsync(() => batches.CompleteAsync(
            batch,
            new BatchOutcome
            {
                Solved = { new(tasks[0], new() { Result = ByteString.Empty, Unconverged = 2 }) },
                Remaining = { tasks[1], tasks[2] },
            },
            Limit)));

        var record = (await studies.FindAsync("twice", Limit))!;
        Assert.Equal((3, 1, 2, 2), (record.Planned, record.Status.Tasks.Solved, record.Pending, record.Status.Unconverged));
        Assert.Equal(tasks[1..], (await batches.FindAsync(batch.Id, Limit))!.Tasks);
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task A_blob_of_any_size_reads_back_and_stays_only_while_it_is_held(Backend backend)
    {
        await using var database = await OpenAsync(backend);
        var blobs = new BlobStore(database);
        var random = new Random(1);
        int[] sizes = [0, 1, Wire.ChunkBytes, Wire.ChunkBytes + 1];
        var contents = sizes.Select(size => random.GetItems<byte>([1, 2, 3], size)).ToList();
        var hashes = contents.Select(content => ContentHash.Of(content)).ToArray();
        foreach (var content in contents)
        {
            await blobs.UploadAsync(ContentHash.Of(content), content, Limit);
            Assert.Equal(content, await blobs.ReadAsync(ContentHash.Of(content), Limit));
        }

        var chunks = (await blobs.StreamAsync(hashes, 0, Limit).ToListAsync(Limit))
            .SelectMany(chunk => chunk)
            .ToLookup(chunk => new ContentHash(chunk.Sha256));
        Assert.Equal(hashes, hashes.Select(hash => ContentHash.Of(chunks[hash].SelectMany(chunk => chunk.Data).ToArray())));

        await database.ExecuteAsync("INSERT INTO holds (owner, hash) VALUES ('another table', $1)", [hashes[1]], Limit);
        await new Sweeper(database).SweepAllAsync(Limit);
        Assert.Empty(await blobs.FindMissingAsync(hashes, Limit));
        await database.ExecuteAsync("UPDATE holds SET expires = 1 WHERE expires > 0", [], Limit);
        await new Sweeper(database).SweepAllAsync(Limit);
        Assert.Equal(hashes.Except([hashes[1]]), await blobs.FindMissingAsync(hashes, Limit));
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task A_store_from_a_later_version_is_refused(Backend backend)
    {
        await using var database = await OpenAsync(backend);
        await database.ExecuteAsync("INSERT INTO migrations VALUES (1000, '9.9.9')", [], Limit);

        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => Schema.UpgradeAsync(database, Limit));

        Assert.Contains("Use 9.9.9 or later", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_file_that_is_no_store_is_refused_and_left_as_it_is(bool writing)
    {
        var text = new string('x', 5000);
        _folder.Write("store.db", text);

        await using (var local = new LocalCluster(new(_folder.Path, writing ? StoreUse.Solve : StoreUse.Read)))
        {
            await Assert.ThrowsAsync<ClusterException>(() => local.OpenAsync(Limit));
        }

        Assert.Equal(text, await File.ReadAllTextAsync(_folder["store.db"], Limit));
    }

    [Fact]
    public async Task A_running_study_from_older_numerics_is_planned_again()
    {
        var store = new TestStore(_folder.Path, null);
        await using (var local = new LocalCluster(new(_folder.Path, StoreUse.Edit)))
        {
            await (await local.OpenAsync(Limit)).SubmitAsync(Panels.Tiny(2), Limit);
        }

        await store.ExecuteAsync("UPDATE studies SET numerics = 0");
        await using var host = await CoordinatorHost.StartAsync(
            new() { Listen = ["http://127.0.0.1:0"], StoreFolder = _folder.Path }, Limit);

        await UntilAsync(
            () => store.CountAsync($"studies WHERE numerics = {TaskSpecs.NumericsVersion} AND planned = 2"), count => count == 1);
    }

    [Fact]
    public async Task A_study_that_an_older_replica_accepts_after_this_one_has_started_is_planned_again()
    {
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        var id = await cluster.SubmitAsync(Panels.Tiny(2));

        await cluster.Store.ExecuteAsync($"UPDATE studies SET numerics = {TaskSpecs.NumericsVersion - 1}");
        cluster.AddWorker();

        await cluster.AssertSolvedAsync(Panels.Tiny(2), id);
    }

    private static ByteString Key(int number) => ContentHash.Of([(byte)number]).ToByteString();

    private async Task<Database> OpenAsync(Backend backend)
    {
        Database database = backend == Backend.Sqlite
            ? new SqliteDatabase(_folder.Path, SqliteMode.Fast)
            : new PostgresDatabase(await SharedPostgres.CreateDatabaseAsync());
        await database.OpenAsync(Limit);
        return database;
    }
}

using System.Security.Cryptography;
using SignedOT.Computation;
using SignedOT.Hosting;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Cluster.Tests.Studies;

public sealed class LocalClusterTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string Store => _folder["store"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Results_are_those_of_calling_the_solver_directly()
    {
        var bundle = Panels.Staged();
        var study = StudyCompiler.Compile(bundle);
        var runner = new TaskRunner(study.Blobs, 1 << 24);
        var direct = SolveStage.Tasks(study.Plan).Select(task => new TaskOutcome(task.Label, runner.Run(task.Spec, Limit), null)).ToList();

        var outcomes = await Undisturbed.OutcomesAsync(bundle);

        Assert.Equal(direct, outcomes.Take(direct.Count));
        Assert.Equal(12, outcomes.Count(outcome => outcome.Result?.Analysis?.Period is not null));
        Assert.Contains(outcomes, outcome => outcome.Result?.Analysis?.Changes is not null);
    }

    [Fact]
    public async Task The_same_study_again_solves_nothing_and_a_longer_one_only_its_new_periods()
    {
        var first = await RunAsync(Panels.Tiny(10));
        var again = await RunAsync(Panels.Tiny(10));
        var longer = await RunAsync(Panels.Tiny(13));

        Assert.Equal(new TaskCounts { Total = 10, Solved = 10 }, first.Tasks);
        Assert.Equal((first.Id, new TaskCounts { Total = 10, Reused = 10 }), (again.Id, again.Tasks));
        Assert.Empty(again.NewPeriods);
        Assert.Equal(new TaskCounts { Total = 13, Reused = 10, Solved = 3 }, longer.Tasks);
        Assert.Equal(new PeriodRange { First = 10, Last = 12, FirstLabel = "12", LastLabel = "14" }, Assert.Single(longer.NewPeriods));
    }

    [Fact]
    public async Task A_study_that_was_interrupted_resumes_and_no_other_study_takes_it_up()
    {
        var bundle = Panels.Long();
        StudyStatus interrupted;
        await using (var local = new LocalCluster(new(Store, StoreUse.Solve) { Slots = 1 }))
        {
            var id = (await local.SubmitAsync(StudyCompiler.Compile(bundle), Limit)).Id;
            interrupted = await local.WatchAsync(id, Limit).FirstAsync(status => status.Tasks.Solved > 0, Limit);
        }

        var stored = await new TestStore(Store, null).CountAsync("results");
        await RunAsync(Panels.Tiny(3));
        var resumed = await RunAsync(bundle);

        Assert.Equal(interrupted.Id, resumed.Id);
        Assert.Equal(stored, resumed.Tasks.Reused);
        Assert.InRange(stored, interrupted.Tasks.Solved, resumed.Tasks.Total - 1);
    }

    [Fact]
    public async Task A_task_too_large_for_the_machine_is_an_error_and_not_a_wait()
    {
        await using var local = new LocalCluster(new(Store, StoreUse.Solve) { MemoryBytes = 32 << 20 });
        var id = (await local.SubmitAsync(StudyCompiler.Compile(Panels.Tiny(1, entities: 2048)), Limit)).Id;

        var error = await Assert.ThrowsAsync<ClusterException>(async () => await local.WatchAsync(id, Limit).LastAsync(Limit));

        Assert.Contains("--memory", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Nothing_is_stored_until_the_store_is_opened()
    {
        await new LocalCluster(new(Store, StoreUse.Solve)).DisposeAsync();
        await using var reader = new LocalCluster(new(Store, StoreUse.Read));

        await Assert.ThrowsAsync<InvalidInputException>(() => reader.OpenAsync(Limit));

        Assert.False(Path.Exists(Store));
    }

    [Fact]
    public async Task Reading_a_store_changes_no_byte_of_it()
    {
        var id = (await RunAsync(Panels.Staged())).Id;
        var before = Fingerprint();
        await using (var local = new LocalCluster(new(Store, StoreUse.Read)))
        {
            var client = await local.OpenAsync(Limit);
            await Undisturbed.AssertSameAsync(
                Panels.Staged(), await client.StatusAsync(id, Limit), await client.OpenArchiveAsync(id, Limit));
            await Assert.ThrowsAsync<ClusterException>(() => client.DeleteAsync(id, Limit));
        }

        Assert.Equal(before, Fingerprint());
    }

    [Fact]
    public async Task A_served_store_can_be_read_but_not_taken()
    {
        await using var served = await HostedCluster.StartAsync();
        served.AddWorker(name: "only");
        var id = (await served.SolveAsync(Panels.Tiny(4))).Id;
        await using var reader = new LocalCluster(new(served.Store.Folder!, StoreUse.Read));
        await using var writer = new LocalCluster(new(served.Store.Folder!, StoreUse.Edit));

        var client = await reader.OpenAsync(Limit);
        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => writer.OpenAsync(Limit));

        Assert.Equal(id, (await client.ListAsync(Limit).SingleAsync(Limit)).Id);
        Assert.Equal("only", (await client.UntilWorkersAsync(1))[0].Name);
        Assert.Contains("in use by another signedot process", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_study_that_is_deleted_while_it_is_read_is_an_error_and_not_a_short_export()
    {
        var id = (await RunAsync(Panels.Tiny(3))).Id;
        await using var local = new LocalCluster(new(Store, StoreUse.Edit));
        var archive = await local.OpenArchiveAsync(id, Limit);

        await (await local.OpenAsync(Limit)).DeleteAsync(id, Limit);

        await Assert.ThrowsAsync<ClusterException>(() => Undisturbed.ReadAsync(archive));
    }

    [Fact]
    public async Task A_store_may_have_a_long_and_odd_path_and_is_private()
    {
        var path = Path.Combine(_folder.Path, new string('a', 150), "Mode=Memory; 'é' ?#%", new string('b', 150));

        await RunAsync(Panels.Tiny(2), path);

        Assert.True(LocalCluster.StoreExists(path));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute, File.GetUnixFileMode(path));
        }
    }

    private async Task<StudyStatus> RunAsync(StudyBundle bundle, string? store = null)
    {
        await using var local = new LocalCluster(new(store ?? Store, StoreUse.Solve));
        var id = (await local.SubmitAsync(StudyCompiler.Compile(bundle), Limit)).Id;
        var status = await local.WatchAsync(id, Limit).LastAsync(Limit);
        await Undisturbed.AssertSameAsync(bundle, status, await local.OpenArchiveAsync(id, Limit));
        return status;
    }

    private List<string> Fingerprint() =>
        [.. Directory.GetFiles(Store).Order().Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}")];
}

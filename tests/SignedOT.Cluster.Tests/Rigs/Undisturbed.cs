using System.Collections.Concurrent;
using SignedOT.Hosting;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>What a study gives in one process on a fresh store, where nothing goes wrong.</summary>
internal static class Undisturbed
{
    private static readonly ConcurrentDictionary<ContentHash, Lazy<Task<List<TaskOutcome>>>> Runs = new();

    public static Task<List<TaskOutcome>> OutcomesAsync(StudyBundle bundle) =>
        Runs.GetOrAdd(bundle.Key, _ => new(() => RunAsync(bundle))).Value;

    /// <summary>The study succeeded, counted each task once, and has every result of an undisturbed run, bit for bit.</summary>
    public static async Task AssertSameAsync(StudyBundle bundle, StudyStatus status, IStudyArchive archive)
    {
        var expected = await OutcomesAsync(bundle);
        Assert.True(status.State == StudyState.Succeeded, status.ToString());
        Assert.Equal((expected.Count, expected.Count), (status.Tasks.Total, status.Tasks.Solved + status.Tasks.Reused));
        Assert.Equal(expected.Sum(outcome => outcome.Result!.Unconverged), status.Unconverged);
        Assert.Equal(expected, await ReadAsync(archive));
    }

    public static async Task<List<TaskOutcome>> ReadAsync(IStudyArchive archive)
    {
        var outcomes = new List<TaskOutcome>();
        foreach (var stage in Stages.Of(archive.Plan))
        {
            outcomes.AddRange(await archive.ReadStageAsync(stage, Limit).ToListAsync(Limit));
        }

        return outcomes;
    }

    private static async Task<List<TaskOutcome>> RunAsync(StudyBundle bundle)
    {
        using var folder = new TemporaryFolder();
        await using var local = new LocalCluster(new(folder.Path, StoreUse.Solve) { Slots = 2 });
        var id = (await local.SubmitAsync(StudyCompiler.Compile(bundle), Limit)).Id;
        Assert.Equal(StudyState.Succeeded, (await local.WatchAsync(id, Limit).LastAsync(Limit)).State);
        var outcomes = await ReadAsync(await local.OpenArchiveAsync(id, Limit));
        Assert.NotEmpty(outcomes);
        return outcomes;
    }
}

using System.Diagnostics;
using SignedOT.Client;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>Every wait in these tests ends by <see cref="Limit"/>.</summary>
internal static class Waits
{
    /// <summary>A fresh token, which is cancelled long after any step should have ended.</summary>
    public static CancellationToken Limit => new CancellationTokenSource(ChildProcess.Patience).Token;

    public static async Task<T> UntilAsync<T>(Func<Task<T>> read, Func<T, bool> holds)
    {
        var start = Stopwatch.GetTimestamp();
        while (true)
        {
            var value = await read();
            if (holds(value))
            {
                return value;
            }

            Assert.True(Stopwatch.GetElapsedTime(start) < ChildProcess.Patience, $"Gave up waiting. The last value was {value}.");
            await Task.Delay(50, TestContext.Current.CancellationToken);
        }
    }

    public static Task<StudyStatus> UntilAsync(this ClusterClient client, string id, Func<StudyStatus, bool> holds) =>
        UntilAsync(() => client.StatusAsync(id, Limit), holds);

    public static Task<IReadOnlyList<WorkerStatus>> UntilWorkersAsync(this ClusterClient client, int count) =>
        UntilAsync(() => client.WorkersAsync(Limit), workers => workers.Count == count);

    public static async Task<StudyStatus> EndAsync(this ClusterClient client, string id) =>
        await client.WatchAsync(id, Limit).LastAsync(Limit);
}

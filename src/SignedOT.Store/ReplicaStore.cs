using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Lets each replica, and anyone who reads the store, see the workers and the jobs of the others.</summary>
internal sealed class ReplicaStore(Database database)
{
    private const long FreshMilliseconds = 5_000;
    private const long ForgottenMilliseconds = 3_600_000;

    public Task PublishAsync(string replica, IEnumerable<WorkerStatus> workers, IEnumerable<string> jobs, CancellationToken cancellation) =>
        database.ExecuteAsync(
            "INSERT INTO replicas VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET seen = $2, workers = $3, jobs = $4",
            [replica, Session.Now, new ListWorkersResponse { Workers = { workers } }.ToByteArray(), string.Join('\n', jobs)],
            cancellation);

    public async Task<IEnumerable<string>> JobsElsewhereAsync(string replica, CancellationToken cancellation) =>
        (await database.QueryAsync(
            "SELECT jobs FROM replicas WHERE id <> $1 AND seen > $2",
            row => row.GetString(0),
            [replica, Session.Now - FreshMilliseconds],
            cancellation))
        .SelectMany(jobs => jobs.Split('\n'));

    public Task WithdrawAsync(string replica, CancellationToken cancellation) =>
        database.ExecuteAsync(
            "DELETE FROM replicas WHERE id = $1 OR seen < $2", [replica, Session.Now - ForgottenMilliseconds], cancellation);

    public async Task<IEnumerable<WorkerStatus>> WorkersElsewhereAsync(string replica, CancellationToken cancellation) =>
        (await database.QueryAsync(
            "SELECT workers FROM replicas WHERE id <> $1 AND seen > $2",
            row => ListWorkersResponse.Parser.ParseFrom(row.GetBlob(0)),
            [replica, Session.Now - FreshMilliseconds],
            cancellation))
        .SelectMany(published => published.Workers);
}

using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Tasks from a position on, and where the next page starts, or null after the last.</summary>
internal sealed record TaskPage(List<TaskRecord> Tasks, int? Next);

internal sealed record ResultHead(long Run, int Unconverged);

/// <summary>Results by their tasks' keys, shared by all studies.</summary>
internal sealed class ResultStore(Database database)
{
    private const int SampledTasks = 8;

    public Task<Dictionary<ContentHash, ResultHead>> FindAsync(ContentHash[] keys, CancellationToken cancellation) =>
        database.ReadAsync(session => FindAsync(session, keys), cancellation);

    public async Task<TaskResult?> ReadAsync(ContentHash key, CancellationToken cancellation) => (await database.QueryAsync(
        "SELECT content FROM results WHERE key = $1", row => TaskResult.Parser.ParseFrom(row.GetBlob(0)), [key.ToArray()], cancellation))
        .FirstOrDefault();

    /// <summary>At most <paramref name="count"/> tasks, and fewer where their results are large.</summary>
    public Task<TaskPage> PageAsync(StudyRun run, int stage, int start, int count, CancellationToken cancellation) => database.ReadAsync(
        async session =>
        {
            // Subqueries, and no joins, so that the plan is a lookup for each task however stale the tables' statistics are.
            const string InRange = "FROM tasks t WHERE study = $1 AND run = $2 AND stage = $3 AND position >= $4 AND position < $5";
            object[] Range(int length) => [run.Study, run.Number, stage, start, start + length];

            // A stage's results are much alike in size, so the first few tell how many will fit.
            var sizes = await session.QueryAsync(
                $"SELECT coalesce((SELECT length(content) FROM results r WHERE r.key = t.key), 0) {InRange}",
                row => row.GetInt32(0),
                Range(SampledTasks));
            var asked = Math.Clamp(Wire.ChunkBytes / Math.Max(1, sizes.DefaultIfEmpty().Max()), 1, count);
            var (tasks, bytes, more) = (new List<TaskRecord>(), 0L, false);
            await session.ForEachAsync(
                $"SELECT label, (SELECT content FROM results r WHERE r.key = t.key) {InRange} ORDER BY position",
                row =>
                {
                    if (!(more = tasks.Count == asked || bytes >= Wire.ChunkBytes))
                    {
                        var result = row.IsDBNull(1) ? null : row.GetBlob(1);
                        bytes += result?.Length ?? 0;
                        tasks.Add(new TaskRecord
                        {
                            Label = TaskLabel.Parser.ParseFrom(row.GetBlob(0)),
                            Result = result is null ? null : TaskResult.Parser.ParseFrom(result),
                        });
                    }
                },
                Range(asked + 1));
            await session.ForEachAsync(
                "SELECT position, content FROM failures WHERE study = $1 AND stage = $2 AND position >= $3 AND position < $4",
                row => tasks[row.GetInt32(0) - start].Failure = TaskFailure.Parser.ParseFrom(row.GetBlob(1)).Reason,
                run.Study,
                stage,
                start,
                start + tasks.Count);

            // The tasks of a run that is gone would otherwise look like the end of the stage.
            if ((await session.QueryAsync("SELECT 1 FROM studies WHERE id = $1 AND run = $2", _ => 1, run.Study, run.Number)).Count == 0)
            {
                throw new NotStoredException($"The study {run.Study} was deleted or started again while its results were being read.");
            }

            return new TaskPage(tasks, more ? start + tasks.Count : null);
        },
        cancellation);

    public Task<List<TaskFailure>> FailuresAsync(string study, int count, CancellationToken cancellation) => database.QueryAsync(
        "SELECT content FROM failures WHERE study = $1 ORDER BY stage, position LIMIT $2",
        row => TaskFailure.Parser.ParseFrom(row.GetBlob(0)),
        [study, count],
        cancellation);

    public static async Task<Dictionary<ContentHash, ResultHead>> FindAsync(Session session, ContentHash[] keys)
    {
        var found = new Dictionary<ContentHash, ResultHead>();
        if (keys.Length > 0)
        {
            await session.ForEachAsync(
                $"SELECT key, run, unconverged FROM results WHERE key {session.Among("$1")}",
                row => found[row.GetHash(0)] = new ResultHead(row.GetInt64(1), row.GetInt32(2)),
                keys);
        }

        return found;
    }

    /// <summary>The first result for a key stays. They go in by key, so that two transactions with the same ones cannot deadlock.</summary>
    public static Task InsertAsync(Session session, StudyRun run, List<SolvedTask> tasks)
    {
        tasks.Sort((left, right) => left.Task.Key.Span.SequenceCompareTo(right.Task.Key.Span));
        return session.InsertAsync(
            "results",
            "key, run, unconverged, content",
            tasks.Select(solved =>
                new object[] { solved.Task.Key.ToByteArray(), run.Number, solved.Report.Unconverged, solved.Report.Result.Memory }));
    }
}

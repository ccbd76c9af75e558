using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Tasks from a position on, and where the next page starts, or null after the last.</summary>
internal sealed record TaskPage(List<TaskRecord> Tasks, int? Next);

internal sealed record ResultHead(long Run, int Unconverged);

/// <summary>Results by their tasks' keys, shared by all studies.</summary>
internal sealed class ResultStore(Database database)
{
    public Task<Dictionary<ContentHash, ResultHead>> FindAsync(ContentHash[] keys, CancellationToken cancellation) =>
        database.ReadAsync(session => FindAsync(session, keys), cancellation);

    /// <summary>At most <paramref name="count"/> tasks, and fewer where their results are large.</summary>
    public Task<TaskPage> PageAsync(StudyRun run, int stage, int start, int count, CancellationToken cancellation) => database.ReadAsync(
        async session =>
        {
            // Subqueries, and no joins, so that the plan is a lookup for each task however stale the tables' statistics are.
            const string InRange = "FROM tasks t WHERE study = $1 AND run = $2 AND stage = $3 AND position >= $4 AND position < $5";
            var sizes = await session.QueryAsync(
                $"SELECT coalesce((SELECT length(content) FROM results r WHERE r.key = t.key), 0) {InRange} ORDER BY position",
                row => row.GetInt32(0),
                run.Study,
                run.Number,
                stage,
                start,
                start + count + 1);
            var taken = sizes.Take(count).ChunkByWeight(size => size, Wire.ChunkBytes).FirstOrDefault()?.Count ?? 0;
            var tasks = await session.QueryAsync(
                $"""
                SELECT label, (SELECT content FROM results r WHERE r.key = t.key),
                    (SELECT content FROM failures f WHERE f.study = t.study AND f.stage = t.stage AND f.position = t.position)
                {InRange} ORDER BY position
                """,
                ReadTask,
                run.Study,
                run.Number,
                stage,
                start,
                start + taken);
            return new TaskPage(tasks, taken < sizes.Count ? start + taken : null);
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
                new object[] { solved.Task.Key.ToByteArray(), run.Number, solved.Report.Unconverged, solved.Report.Result.ToByteArray() }));
    }

    private static TaskRecord ReadTask(System.Data.Common.DbDataReader row)
    {
        var task = new TaskRecord { Label = TaskLabel.Parser.ParseFrom(row.GetBlob(0)) };
        if (!row.IsDBNull(2))
        {
            task.Failure = TaskFailure.Parser.ParseFrom(row.GetBlob(2)).Reason;
        }
        else if (!row.IsDBNull(1))
        {
            task.Result = TaskResult.Parser.ParseFrom(row.GetBlob(1));
        }

        return task;
    }
}

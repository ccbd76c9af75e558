using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>The work that is still to do. Jobs run at least once, so each write here takes effect only the first time.</summary>
internal sealed class BatchStore(Database database)
{
    private const string IsBatch = "study = $1 AND run = $2 AND stage = $3 AND position = $4";

    /// <summary>Records planned tasks, and queues those that have no result.</summary>
    /// <returns>False, with nothing written, if the run has ended or another job recorded them first.</returns>
    public Task<bool> AddAsync(PlannedChunk chunk, Func<List<QueuedTask>, Arrangement> arrange, CancellationToken cancellation) =>
        database.KeepAsync(
            async session =>
            {
                var (run, stage) = (chunk.Run, chunk.Stage);
                var stored = await ResultStore.FindAsync(session, [.. chunk.Tasks.Select(task => new ContentHash(task.Key))]);
                var (reused, solved, unconverged) = (0, 0, 0L);
                var fresh = new List<QueuedTask>();
                foreach (var task in chunk.Tasks)
                {
                    if (!stored.TryGetValue(new ContentHash(task.Key), out var result))
                    {
                        fresh.Add(task);
                        continue;
                    }

                    // A twin that this run solved a moment ago is not reuse, or the counts would depend on timing.
                    _ = result.Run == run.Number ? solved++ : reused++;
                    unconverged += result.Unconverged;
                }

                var arrangement = arrange(fresh);
                await BlobStore.PutAsync(session, StudyStore.Owner(run.Study), chunk.Blobs);
                var advanced = await session.ExecuteAsync(
                    $"""
                    UPDATE studies SET stages_planned = $5, next_position = $6, stage = CASE WHEN $7 > 0 THEN $3 ELSE stage END,
                        planned = planned + $7, reused = reused + $8, solved = solved + $9, unconverged = unconverged + $10,
                        work_planned = work_planned + $11, new_periods = $12
                    WHERE {StudyStore.IsCurrent} AND stages_planned = $13 AND next_position = $4
                    """,
                    run.Study,
                    run.Number,
                    stage,
                    chunk.Position,
                    chunk.EndsStage ? chunk.Step + 1 : chunk.Step,
                    chunk.EndsStage ? 0 : chunk.Position + chunk.Tasks.Count,
                    chunk.Tasks.Count,
                    reused,
                    solved,
                    unconverged,
                    fresh.Sum(task => task.Seconds),
                    new StudyStatus { NewPeriods = { arrangement.NewPeriods } }.ToByteArray(),
                    chunk.Step);
                if (!Settle(session, advanced))
                {
                    return false;
                }

                await session.AppendAsync(
                    "tasks",
                    "study, run, stage, position, key, label",
                    chunk.Tasks.Select(task =>
                        new object[] { run.Study, run.Number, stage, task.Position, task.Key.ToByteArray(), task.Label.ToByteArray() }));
                await InsertAsync(session, arrangement.Batches.Select(tasks => new Batch(new(run, stage, tasks[0].Position), 0, tasks)));
                return true;
            },
            cancellation);

    /// <summary>A run's first batches among those that fit in the given memory.</summary>
    public Task<List<BatchHead>> HeadsAsync(StudyRun run, long memoryBytes, int count, CancellationToken cancellation) =>
        database.QueryAsync(
            """
            SELECT stage, position, tasks, memory, seconds FROM batches
            WHERE study = $1 AND run = $2 AND memory <= $3 ORDER BY stage, position LIMIT $4
            """,
            row => new BatchHead(new BatchId(run, row.GetInt32(0), row.GetInt32(1)), row.GetInt32(2), row.GetInt64(3), row.GetDouble(4)),
            [run.Study, run.Number, memoryBytes, count],
            cancellation);

    /// <summary>The most memory that any of a run's batches needs.</summary>
    public async Task<long> LargestAsync(StudyRun run, CancellationToken cancellation) => (await database.QueryAsync(
        "SELECT coalesce(max(memory), 0) FROM batches WHERE study = $1 AND run = $2",
        row => row.GetInt64(0),
        [run.Study, run.Number],
        cancellation))[0];

    /// <returns>Null if it is done, or no longer wanted.</returns>
    public async Task<Batch?> FindAsync(BatchId id, CancellationToken cancellation) => (await database.QueryAsync(
        $"SELECT revision, content FROM batches WHERE {IsBatch}",
        row => new Batch(id, row.GetInt32(0), QueuedTasks.Parser.ParseFrom(row.GetBlob(1)).Tasks),
        [id.Run.Study, id.Run.Number, id.Stage, id.Position],
        cancellation)).FirstOrDefault();

    /// <summary>Stores an attempt's results and failures, and leaves in the batch only what remains.</summary>
    /// <returns>False, with nothing written, if the run has ended or another attempt was stored first.</returns>
    public Task<bool> CompleteAsync(Batch batch, BatchOutcome outcome, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            var (run, stage, position) = batch.Id;
            await ResultStore.InsertAsync(session, run, outcome.Solved);
            var current = await session.ExecuteAsync(
                $"""
                UPDATE studies SET solved = solved + $3, failed = failed + $4, unconverged = unconverged + $5,
                    work_done = work_done + $6, work_planned = work_planned - $7, compute_seconds = compute_seconds + $8
                WHERE {StudyStore.IsCurrent}
                """,
                run.Study,
                run.Number,
                outcome.Solved.Count,
                outcome.Failed.Count,
                outcome.Solved.Sum(solved => (long)solved.Report.Unconverged),
                outcome.Solved.Sum(solved => solved.Task.Seconds),
                outcome.Failed.Sum(failed => failed.Task.Seconds),
                outcome.Solved.Sum(solved => solved.Report.Seconds));
            var first = await session.ExecuteAsync(
                $"DELETE FROM batches WHERE {IsBatch} AND revision = $5", run.Study, run.Number, stage, position, batch.Revision);
            if (!Settle(session, current * first))
            {
                return false;
            }

            if (outcome.Remaining.Count > 0)
            {
                await InsertAsync(session, [new Batch(batch.Id, batch.Revision + 1, outcome.Remaining)]);
            }

            await session.InsertAsync(
                "failures",
                "study, stage, position, content",
                outcome.Failed.Select(failed => new object[] { run.Study, stage, failed.Task.Position, failed.Failure.ToByteArray() }));
            return true;
        },
        cancellation);

    private static Task InsertAsync(Session session, IEnumerable<Batch> batches) => session.AppendAsync(
        "batches",
        "study, run, stage, position, revision, tasks, memory, seconds, content",
        batches.Select(batch => new object[]
        {
            batch.Id.Run.Study,
            batch.Id.Run.Number,
            batch.Id.Stage,
            batch.Id.Position,
            batch.Revision,
            batch.Tasks.Count,
            batch.Tasks.Max(task => task.MemoryBytes),
            batch.Tasks.Sum(task => task.Seconds),
            new QueuedTasks { Tasks = { batch.Tasks } }.ToByteArray(),
        }));

    private static bool Settle(Session session, int rowsChanged)
    {
        if (rowsChanged == 0)
        {
            session.Abandon();
        }

        return rowsChanged > 0;
    }
}

using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>A study to store.</summary>
/// <param name="Id">Follows from its plan.</param>
/// <param name="Plan">The plan.</param>
/// <param name="PlanHash">Its name among the blobs.</param>
/// <param name="MostTasks">Over all stages.</param>
/// <param name="Blobs">Its plan, and the blobs that this names.</param>
internal sealed record NewStudy(
    string Id, Plan Plan, ContentHash PlanHash, long MostTasks, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> Blobs)
{
    /// <summary>Kept with it, so that they need not be uploaded again.</summary>
    public Dictionary<ContentHash, ReadOnlyMemory<byte>> Files { get; init; } = [];
}

/// <summary>Studies from submission to deletion. Each change is one transaction, and safe to repeat.</summary>
internal sealed class StudyStore(Database database)
{
    private const string Select = $"SELECT {StudyRecord.Columns} FROM studies";

    public static string Owner(string id) => $"study/{id}";

    /// <param name="study">What to run.</param>
    /// <param name="request">The request's id, or empty.</param>
    /// <param name="restart">Begins a new run even of a study that is running, because its process is known to be gone.</param>
    /// <param name="cancellation">Rolls it back.</param>
    public Task<StudyRecord> SubmitAsync(NewStudy study, string request, bool restart, CancellationToken cancellation) =>
        database.KeepAsync(
            async session =>
            {
                var created = await session.ExecuteAsync(
                    "INSERT INTO studies (id, name, plan, numerics, periods, most_tasks) VALUES ($1, $2, $3, 0, $4, $5) "
                        + "ON CONFLICT DO NOTHING",
                    study.Id,
                    study.Plan.Name,
                    study.PlanHash,
                    study.Plan.Periods.Count,
                    study.MostTasks);
                var stored = (await LockAsync(session, study.Id))!;
                if (stored.Plan != study.PlanHash)
                {
                    throw new InvalidInputException($"Another study has the id {study.Id} by chance. Give this one another name.");
                }

                await (created > 0 ? BlobStore.PutFirstAsync(session, Owner(study.Id), study.Blobs) : Task.CompletedTask);
                await BlobStore.PutAsync(session, Owner(study.Id), study.Files);
                if (Repeats(stored, request) || (stored.IsRunning && !restart))
                {
                    return stored;
                }

                return stored is { Status.State: StudyState.Succeeded, Numerics: TaskSpecs.NumericsVersion }
                    ? await ReuseAsync(session, study.Id, request)
                    : await StartRunAsync(session, study.Id, request);
            },
            cancellation);

    /// <summary>Begins a new run if the study meets a condition. It finds the results of the runs before, and computes the rest.</summary>
    /// <returns>Null if there is no such study.</returns>
    public Task<StudyRecord?> RestartAsync(string id, string request, Func<StudyRecord, bool> condition, CancellationToken cancellation) =>
        database.WriteAsync(
            async session =>
            {
                var stored = await LockAsync(session, id);
                return stored is not null && condition(stored) && !Repeats(stored, request)
                    ? await StartRunAsync(session, id, request)
                    : stored;
            },
            cancellation);

    /// <summary>Ends a run that has nothing left to do, as succeeded unless tasks failed.</summary>
    public Task FinishAsync(StudyRun run, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            var ended = await session.ExecuteAsync(
                $"""
                UPDATE studies
                SET state = CASE WHEN failed = 0 THEN {(int)StudyState.Succeeded} ELSE {(int)StudyState.Failed} END, ended = $3
                WHERE {IsCurrent}
                """,
                run.Study,
                run.Number,
                Session.Now);
            await (ended > 0 ? Sweeper.ReleaseResultsAsync(session, run.Study, run.Number) : Task.CompletedTask);
            return ended;
        },
        cancellation);

    /// <summary>Ends a run early, as cancelled or failed, unless it has ended.</summary>
    public Task StopAsync(StudyRun run, StudyState state, string error, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            await session.ExecuteAsync(
                $"UPDATE studies SET state = $3, error = $4, ended = $5 WHERE {IsCurrent}",
                run.Study, run.Number, (int)state, error, Session.Now);
            return await session.ExecuteAsync("DELETE FROM batches WHERE study = $1 AND run = $2", run.Study, run.Number);
        },
        cancellation);

    /// <returns>Null if there is no such study.</returns>
    public async Task<DeleteStudyResponse?> DeleteAsync(string id, CancellationToken cancellation)
    {
        var existed = await database.WriteAsync(
            async session =>
            {
                if (await session.ExecuteAsync("DELETE FROM studies WHERE id = $1", id) == 0)
                {
                    return false;
                }

                await Sweeper.ReleaseResultsAsync(session, id);
                await Sweeper.ReleaseBlobsAsync(session, Owner(id));
                await ClearAsync(session, id, "batches", "failures");
                return true;
            },
            cancellation);
        return existed ? await new Sweeper(database).SweepAsync(Owner(id), cancellation) : null;
    }

    public async Task<StudyRecord?> FindAsync(string id, CancellationToken cancellation) =>
        (await QueryAsync("WHERE id = $1", [id], cancellation)).FirstOrDefault();

    /// <summary>The earliest submitted first.</summary>
    public Task<List<StudyRecord>> RunningAsync(CancellationToken cancellation) =>
        QueryAsync($"WHERE state = {(int)StudyState.Running} ORDER BY submitted", [], cancellation);

    /// <summary>The latest submitted first, from just after a given one. An unspecified state means any.</summary>
    public Task<List<StudyRecord>> ListAsync(StudyState state, long submitted, string id, int count, CancellationToken cancellation) =>
        QueryAsync(
            "WHERE (submitted, id) < ($1, $2) AND $3 IN (0, state) ORDER BY submitted DESC, id DESC LIMIT $4",
            [submitted, id, (int)state, count],
            cancellation);

    /// <summary>The condition that the run with study $1 and number $2 is still going.</summary>
    public static string IsCurrent => $"id = $1 AND run = $2 AND state = {(int)StudyState.Running}";

    private Task<List<StudyRecord>> QueryAsync(string clauses, object?[] arguments, CancellationToken cancellation) =>
        database.QueryAsync($"{Select} {clauses}", row => new StudyRecord(row), arguments, cancellation);

    private static bool Repeats(StudyRecord stored, string request) => request.Length > 0 && stored.Request == request;

    // An update that changes nothing takes the row's lock in both databases.
    private static Task<StudyRecord?> LockAsync(Session session, string id) => UpdateAsync(session, "run = run", id);

    private static async Task<StudyRecord> ReuseAsync(Session session, string id, string request) => (await UpdateAsync(
        session,
        """
        request = $2, submitted = $3, ended = $3, reused = planned, solved = 0,
        work_planned = 0, work_done = 0, compute_seconds = 0, new_periods = NULL
        """,
        id,
        request,
        Session.Now))!;

    private static async Task<StudyRecord> StartRunAsync(Session session, string id, string request)
    {
        await ClearAsync(session, id, "batches", "failures");
        return (await UpdateAsync(
            session,
            $"""
            request = $2, submitted = $3, run = $4, numerics = {TaskSpecs.NumericsVersion}, state = {(int)StudyState.Running}, ended = NULL,
            error = '', stage = 0, stages_planned = 0, next_position = 0, planned = 0, reused = 0, solved = 0, failed = 0, unconverged = 0,
            work_planned = 0, work_done = 0, compute_seconds = 0, new_periods = NULL
            """,
            id,
            request,
            Session.Now,
            Random.Shared.NextInt64()))!;
    }

    private static async Task<StudyRecord?> UpdateAsync(Session session, string assignments, params object?[] arguments) =>
        (await session.QueryAsync(
            $"UPDATE studies SET {assignments} WHERE id = $1 RETURNING {StudyRecord.Columns}", row => new StudyRecord(row), arguments))
        .FirstOrDefault();

    private static async Task ClearAsync(Session session, string id, params string[] tables)
    {
        foreach (var table in tables)
        {
            await session.ExecuteAsync($"DELETE FROM {table} WHERE study = $1", id);
        }
    }
}

using System.Data.Common;
using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store.Schedules;

/// <summary>What a schedule's run needs next. The numbers are stored.</summary>
internal enum RunStep
{
    /// <summary>The run before it must end. Until then it stands for every further time and request.</summary>
    Wait = 0,

    /// <summary>Its files are to be read, and its study submitted.</summary>
    Submit = 1,

    /// <summary>Its outcome is to be recorded, once its study has ended.</summary>
    Record = 2,

    /// <summary>Old runs are to be dropped, and the webhook told.</summary>
    Close = 3,

    None = 4,
}

/// <summary>A row of `schedule_runs`, with the id of its schedule.</summary>
internal sealed record RunRecord(string Schedule, RunStep Step, ScheduleRun Run);

/// <summary>The history of each schedule.</summary>
internal sealed class RunStore(Database database)
{
    private const string Select = "SELECT schedule, step, content FROM schedule_runs r";

    public Task<RunRecord?> FindAsync(string schedule, int number, CancellationToken cancellation) =>
        database.ReadAsync(session => FindAsync(session, schedule, number), cancellation);

    /// <summary>The latest first.</summary>
    public Task<List<RunRecord>> ListAsync(string schedule, long before, int count, CancellationToken cancellation) =>
        QueryAsync("WHERE schedule = $1 AND number < $2 ORDER BY number DESC LIMIT $3", [schedule, before, count], cancellation);

    /// <summary>The latest run that succeeded and whose study is still stored.</summary>
    public async Task<ScheduleRun?> LastGoodAsync(string schedule, CancellationToken cancellation) => (await QueryAsync(
        $"""
        WHERE schedule = $1 AND state = {(int)RunState.Succeeded} AND EXISTS (SELECT 1 FROM studies WHERE id = r.study)
        ORDER BY number DESC LIMIT 1
        """,
        [schedule],
        cancellation)).FirstOrDefault()?.Run;

    /// <summary>The runs of all schedules whose next step can be taken now.</summary>
    public Task<List<RunRecord>> ReadyAsync(CancellationToken cancellation) => QueryAsync(
        $"""
        WHERE step < {(int)RunStep.None}
            AND NOT (step = {(int)RunStep.Wait} AND EXISTS (
                SELECT 1 FROM schedule_runs WHERE schedule = r.schedule AND step IN ({(int)RunStep.Submit}, {(int)RunStep.Record})))
            AND NOT (step = {(int)RunStep.Record} AND EXISTS (
                SELECT 1 FROM studies WHERE id = r.study AND state = {(int)StudyState.Running}))
        """,
        [],
        cancellation);

    /// <summary>The runs that wait for a study to end.</summary>
    public Task<List<RunRecord>> AwaitingAsync(string study, CancellationToken cancellation) =>
        QueryAsync($"WHERE step = {(int)RunStep.Record} AND study = $1", [study], cancellation);

    /// <summary>Replaces what a run that has not ended says of itself, unless it has changed since it was read.</summary>
    public async Task<bool> RewriteAsync(RunRecord record, ScheduleRun run, CancellationToken cancellation) => await database.ExecuteAsync(
        "UPDATE schedule_runs SET content = $4 WHERE schedule = $1 AND number = $2 AND content = $3",
        [record.Schedule, run.Number, record.Run.ToByteArray(), run.ToByteArray()],
        cancellation) > 0;

    /// <summary>Stores a run as it now is, with its next step, unless another job has moved it on first.</summary>
    public async Task<bool> AdvanceAsync(RunRecord record, RunStep next, CancellationToken cancellation)
    {
        var (schedule, step, run) = record;
        return await database.ExecuteAsync(
            "UPDATE schedule_runs SET step = $4, state = $5, study = $6, content = $7 WHERE schedule = $1 AND number = $2 AND step = $3",
            [schedule, run.Number, (int)step, (int)next, (int)run.State, run.StudyId, run.ToByteArray()],
            cancellation) > 0;
    }

    /// <summary>Drops the closed runs up to a number, all but one, and first the studies that only they refer to.</summary>
    public async Task PruneAsync(string schedule, int last, int spared, Func<string, Task> deleteStudy, CancellationToken cancellation)
    {
        var dropped = $"number <= $2 AND number <> $3 AND step = {(int)RunStep.None}";
        var studies = await database.QueryAsync(
            $"""
            SELECT study FROM schedule_runs WHERE schedule = $1 AND study <> '' AND {dropped}
            EXCEPT SELECT study FROM schedule_runs WHERE schedule = $1 AND NOT ({dropped})
            """,
            row => row.GetString(0),
            [schedule, last, spared],
            cancellation);
        foreach (var study in studies)
        {
            await deleteStudy(study);
        }

        // A run that closed since the query above keeps its row for now, or its study would be left behind for ever.
        await database.ExecuteAsync(
            $"""
            DELETE FROM schedule_runs WHERE schedule = $1 AND {dropped} AND (
                NOT EXISTS (SELECT 1 FROM studies WHERE id = study)
                OR study IN (SELECT study FROM schedule_runs WHERE schedule = $1 AND NOT ({dropped})))
            """,
            [schedule, last, spared],
            cancellation);
    }

    public static async Task<RunRecord?> FindAsync(Session session, string schedule, int number) =>
        (await session.QueryAsync($"{Select} WHERE schedule = $1 AND number = $2", Read, schedule, number)).FirstOrDefault();

    public static Task InsertAsync(Session session, string schedule, ScheduleRun run) => session.ExecuteAsync(
        $"INSERT INTO schedule_runs VALUES ($1, $2, {(int)RunStep.Wait}, $3, '', $4)",
        schedule,
        run.Number,
        (int)run.State,
        run.ToByteArray());

    private Task<List<RunRecord>> QueryAsync(string clauses, object?[] arguments, CancellationToken cancellation) =>
        database.QueryAsync($"{Select} {clauses}", Read, arguments, cancellation);

    private static RunRecord Read(DbDataReader row) =>
        new(row.GetString(0), (RunStep)row.GetInt32(1), ScheduleRun.Parser.ParseFrom(row.GetBlob(2)));
}

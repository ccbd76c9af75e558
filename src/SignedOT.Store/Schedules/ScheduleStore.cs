using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store.Schedules;

/// <summary>The first time of a schedule after a given one, if it has any.</summary>
internal delegate DateTimeOffset? NextTime(ScheduleDefinition schedule, DateTimeOffset after);

/// <summary>Schedules, and the making of their runs. Each change is one transaction, and safe to repeat.</summary>
internal sealed class ScheduleStore(Database database, NextTime next)
{
    private const string Select = $"SELECT {ScheduleRecord.Columns} FROM schedules";

    public async Task<ScheduleRecord> PutAsync(
        ScheduleDefinition definition,
        IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> files,
        bool replace,
        CancellationToken cancellation)
    {
        var schedule = await database.KeepAsync(
            async session =>
            {
                // Creates the row, or else takes its lock.
                var id = Random.Shared.GetHexString(12, lowercase: true);
                var stored = (await session.QueryAsync(
                    $"""
                    INSERT INTO schedules (id, name, definition) VALUES ($1, $2, $3)
                    ON CONFLICT (name) DO UPDATE SET name = $2 RETURNING {ScheduleRecord.Columns}
                    """,
                    row => new ScheduleRecord(row),
                    id,
                    definition.Name,
                    definition.ToByteArray()))[0];
                if (stored.Id != id && stored.Definition.Equals(definition))
                {
                    return stored;
                }

                if (stored.Id != id && !replace)
                {
                    throw new InvalidInputException(
                        $"There is a different schedule '{definition.Name}' already. --replace changes it, and keeps its history.");
                }

                await session.ExecuteAsync("UPDATE schedules SET definition = $2 WHERE id = $1", stored.Id, definition.ToByteArray());
                await Sweeper.ReleaseBlobsAsync(session, Owner(stored.Id));
                await BlobStore.PutAsync(session, Owner(stored.Id), files);

                // A time that is overdue still gets its run.
                var now = DateTimeOffset.UtcNow;
                var due = stored.IsPaused ? null : stored.Due <= now ? stored.Due : next(definition, now);
                return await SetDueAsync(session, stored.Id, due);
            },
            cancellation);
        await new Sweeper(database).SweepAsync(Owner(schedule.Id), cancellation);
        return schedule;
    }

    /// <returns>Null if there is no such schedule.</returns>
    public Task<ScheduleRecord?> SetPausedAsync(string name, bool paused, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            var stored = await LockAsync(session, "name", name);
            if (stored is null || stored.IsPaused == paused)
            {
                return stored;
            }

            await session.ExecuteAsync("UPDATE schedules SET paused = $2 WHERE id = $1", stored.Id, paused ? 1 : 0);
            return await SetDueAsync(session, stored.Id, paused ? null : next(stored.Definition, DateTimeOffset.UtcNow));
        },
        cancellation);

    /// <summary>Asks for one run for all the times up to now. It does nothing if they have theirs, so a firing may be repeated.</summary>
    public Task FireAsync(string id, DateTimeOffset now, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            if (await LockAsync(session, "id", id) is not { Due: { } due } stored || due > now)
            {
                return null;
            }

            await SetDueAsync(session, id, next(stored.Definition, now));
            return await AskAsync(session, stored, due, triggered: false);
        },
        cancellation);

    /// <returns>Null if there is no such schedule.</returns>
    public Task<ScheduleRun?> TriggerAsync(string name, string request, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            if (await LockAsync(session, "name", name) is not { } stored)
            {
                return null;
            }

            if (request.Length > 0 && request == stored.Request)
            {
                return (await RunStore.FindAsync(session, stored.Id, stored.Runs))!.Run;
            }

            await session.ExecuteAsync("UPDATE schedules SET request = $2 WHERE id = $1", stored.Id, request);
            return await AskAsync(session, stored, DateTimeOffset.UtcNow, triggered: true);
        },
        cancellation);

    public async Task RemoveAsync(string name, CancellationToken cancellation)
    {
        var removed = await database.WriteAsync(
            async session =>
            {
                const string Delete = "DELETE FROM schedules WHERE name = $1 RETURNING id";
                if (await session.QueryAsync(Delete, row => row.GetString(0), name) is not [var id])
                {
                    return null;
                }

                await session.ExecuteAsync("DELETE FROM schedule_runs WHERE schedule = $1", id);
                await Sweeper.ReleaseBlobsAsync(session, Owner(id));
                return id;
            },
            cancellation);
        await (removed is null ? Task.CompletedTask : new Sweeper(database).SweepAsync(Owner(removed), cancellation));
    }

    public async Task<ScheduleRecord?> FindByNameAsync(string name, CancellationToken cancellation) =>
        (await QueryAsync("WHERE name = $1", [name], cancellation)).FirstOrDefault();

    public async Task<ScheduleRecord?> FindByIdAsync(string id, CancellationToken cancellation) =>
        (await QueryAsync("WHERE id = $1", [id], cancellation)).FirstOrDefault();

    /// <summary>From just after a name.</summary>
    public Task<List<ScheduleRecord>> ListAsync(string after, int count, CancellationToken cancellation) =>
        QueryAsync("WHERE name > $1 ORDER BY name LIMIT $2", [after, count], cancellation);

    private static string Owner(string id) => $"schedule/{id}";

    /// <summary>At most one run waits, and it serves all who ask before it starts.</summary>
    private static async Task<ScheduleRun?> AskAsync(Session session, ScheduleRecord schedule, DateTimeOffset due, bool triggered)
    {
        if (await RunStore.FindAsync(session, schedule.Id, schedule.Runs) is { Step: RunStep.Wait } waiting)
        {
            return waiting.Run;
        }

        var run = new ScheduleRun
        {
            Schedule = schedule.Definition.Name,
            Number = schedule.Runs + 1,
            State = RunState.Waiting,
            Triggered = triggered,
            DueTime = Timestamp.FromDateTimeOffset(due),
        };
        await session.ExecuteAsync("UPDATE schedules SET runs = $2 WHERE id = $1", schedule.Id, run.Number);
        await RunStore.InsertAsync(session, schedule.Id, run);
        return run;
    }

    private static async Task<ScheduleRecord> SetDueAsync(Session session, string id, DateTimeOffset? due) => (await (due is { } time
        ? UpdateAsync(session, "due = $2 WHERE id = $1", id, time.ToUnixTimeMilliseconds())
        : UpdateAsync(session, "due = NULL WHERE id = $1", id)))!;

    // An update that changes nothing takes the row's lock in both databases.
    private static Task<ScheduleRecord?> LockAsync(Session session, string column, string value) =>
        UpdateAsync(session, $"runs = runs WHERE {column} = $1", value);

    private static async Task<ScheduleRecord?> UpdateAsync(Session session, string clauses, params object?[] arguments) =>
        (await session.QueryAsync(
            $"UPDATE schedules SET {clauses} RETURNING {ScheduleRecord.Columns}", row => new ScheduleRecord(row), arguments))
        .FirstOrDefault();

    private Task<List<ScheduleRecord>> QueryAsync(string clauses, object?[] arguments, CancellationToken cancellation) =>
        database.QueryAsync($"{Select} {clauses}", row => new ScheduleRecord(row), arguments, cancellation);
}

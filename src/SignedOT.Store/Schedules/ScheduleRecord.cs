using System.Data.Common;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store.Schedules;

/// <summary>A row of `schedules`.</summary>
internal sealed class ScheduleRecord(DbDataReader row)
{
    public const string Columns = "id, definition, paused, due, runs, request";

    public string Id { get; } = row.GetString(0);

    /// <summary>Its inputs are all given by hash.</summary>
    public ScheduleDefinition Definition { get; } = ScheduleDefinition.Parser.ParseFrom(row.GetBlob(1));

    public bool IsPaused { get; } = row.GetInt32(2) != 0;

    /// <summary>The next time that has no run yet. Null while it is paused, and after its last time.</summary>
    public DateTimeOffset? Due { get; } = row.IsDBNull(3) ? null : DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(3));

    /// <summary>The number of its latest run.</summary>
    public int Runs { get; } = row.GetInt32(4);

    /// <summary>The id of the latest request for a run.</summary>
    public string Request { get; } = row.GetString(5);
}

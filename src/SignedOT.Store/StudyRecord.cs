using System.Data.Common;
using Google.Protobuf.WellKnownTypes;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>One start of a study. Every write on its behalf checks that it is still the study's current one.</summary>
internal sealed record StudyRun(string Study, long Number);

/// <summary>A row of `studies`.</summary>
internal sealed class StudyRecord(DbDataReader row)
{
    public const string Columns = """
        id, run, plan, numerics, request, stages_planned, next_position, planned, work_planned, work_done, compute_seconds,
        name, state, submitted, ended, error, stage, periods, most_tasks, reused, solved, failed, unconverged, new_periods
        """;

    public StudyRun Run { get; } = new(row.GetString(0), row.GetInt64(1));

    public ContentHash Plan { get; } = row.GetHash(2);

    public int Numerics { get; } = row.GetInt32(3);

    public string Request { get; } = row.GetString(4);

    public int StagesPlanned { get; } = row.GetInt32(5);

    public int NextPosition { get; } = row.GetInt32(6);

    /// <summary>Tasks, over all stages so far.</summary>
    public long Planned { get; } = row.GetInt64(7);

    /// <summary>The estimated seconds of the tasks that had to be computed.</summary>
    public double WorkPlanned { get; } = row.GetDouble(8);

    public double WorkDone { get; } = row.GetDouble(9);

    /// <summary>The measured seconds of <see cref="WorkDone"/>.</summary>
    public double ComputeSeconds { get; } = row.GetDouble(10);

    /// <summary>What the row alone can tell.</summary>
    public StudyStatus Status { get; } = new()
    {
        Id = row.GetString(0),
        Name = row.GetString(11),
        State = (StudyState)row.GetInt32(12),
        SubmitTime = Time(row, 13),
        EndTime = Time(row, 14),
        Error = row.GetString(15),
        Stage = row.GetInt32(16),
        Periods = row.GetInt32(17),
        Tasks = new() { Total = row.GetInt64(18), Reused = row.GetInt64(19), Solved = row.GetInt64(20), Failed = row.GetInt64(21) },
        Unconverged = row.GetInt64(22),
        NewPeriods = { row.IsDBNull(23) ? [] : StudyStatus.Parser.ParseFrom(row.GetBlob(23)).NewPeriods },
    };

    public bool IsRunning => Status.State == StudyState.Running;

    /// <summary>Tasks that are planned and have not ended.</summary>
    public long Pending => Planned - Status.Tasks.Reused - Status.Tasks.Solved - Status.Tasks.Failed;

    /// <summary>Planning is under way, or the stage before has ended and it can begin.</summary>
    public bool AwaitsPlanning => NextPosition > 0 || Pending == 0;

    /// <summary>What the pending tasks would take on one slot: their estimate, corrected by how the others compared with theirs.</summary>
    public double SecondsLeft =>
        Pending == 0 ? 0 : Math.Max(0, WorkPlanned - WorkDone) * (ComputeSeconds > 0 ? ComputeSeconds / WorkDone : 1);

    private static Timestamp? Time(DbDataReader row, int column) =>
        row.IsDBNull(column) ? null : Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column)));
}

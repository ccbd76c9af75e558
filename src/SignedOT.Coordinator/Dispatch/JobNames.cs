using System.Globalization;
using Quartz;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// A job's name says all that it is to do. Quartz refuses a second job with the same name, so scheduling one claims that work
/// across all replicas, and a job that runs twice cannot start its successors twice.
/// </summary>
internal static class JobNames
{
    public const string Group = "work";

    public static JobKey Planning(StudyRun run, int stage) => new($"{run.Study}/{run.Number}/{stage}", Group);

    public static JobKey Running(BatchId batch) => new($"{batch.Run.Study}/{batch.Run.Number}/{batch.Stage}/{batch.Position}", Group);

    /// <returns>For a planning job, the position is zero.</returns>
    public static BatchId Parse(JobKey key)
    {
        var parts = key.Name.Split('/');
        long Number(int index) => index < parts.Length ? long.Parse(parts[index], CultureInfo.InvariantCulture) : 0;
        return new BatchId(new StudyRun(parts[0], Number(1)), (int)Number(2), (int)Number(3));
    }
}

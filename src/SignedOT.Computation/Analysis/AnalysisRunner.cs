using SignedOT.Protocol;

namespace SignedOT.Computation.Analysis;

/// <summary>Runs the tasks of a study's later stages.</summary>
internal static class AnalysisRunner
{
    public static AnalysisResult Run(AnalysisTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation) =>
        task.WorkCase switch
        {
            AnalysisTask.WorkOneofCase.Period => new() { Period = PeriodRunner.Run(task.Period, inputs, blobs, cancellation) },
            AnalysisTask.WorkOneofCase.Changes => new() { Changes = ChangesRunner.Run(task.Changes, inputs, blobs, cancellation) },
            _ => throw new NotSupportedException("This version does not know that kind of analysis."),
        };
}

using SignedOT.Computation.Analysis;
using SignedOT.Computation.Findings;
using SignedOT.Computation.Learning;
using SignedOT.Computation.Stress;
using SignedOT.Computation.Uncertainty;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>Computes any task's result, on the calling thread. One runner serves all of a worker's slots.</summary>
internal sealed class TaskRunner(IBlobSource blobs, long cacheBytes)
{
    private readonly TaskInputs _inputs = new(blobs, cacheBytes);

    public TaskResult Run(TaskSpec task, CancellationToken cancellation) => task.WorkCase switch
    {
        TaskSpec.WorkOneofCase.Solve => Solve(task.Solve, cancellation),
        TaskSpec.WorkOneofCase.Baseline => new TaskResult { Baseline = BaselineRunner.Run(_inputs, task.Baseline, cancellation) },
        TaskSpec.WorkOneofCase.Analysis => new TaskResult { Analysis = AnalysisRunner.Run(task.Analysis, _inputs, blobs, cancellation) },
        TaskSpec.WorkOneofCase.Findings => FindingsRunner.Run(task.Findings, _inputs, blobs, cancellation),
        TaskSpec.WorkOneofCase.Stress => StressRunner.Run(task.Stress, _inputs, blobs, cancellation),
        TaskSpec.WorkOneofCase.Learning => new TaskResult { Learning = LearningRunner.Run(task.Learning, _inputs, cancellation) },
        TaskSpec.WorkOneofCase.Levels => new TaskResult { Levels = DateLevels.Run(_inputs, task.Levels, cancellation) },
        TaskSpec.WorkOneofCase.Uncertainty => new() { Uncertainty = Intervals.Run(task.Uncertainty, _inputs, blobs, cancellation) },
        _ => throw new NotSupportedException("This version does not know that kind of task."),
    };

    private TaskResult Solve(SolveTask task, CancellationToken cancellation)
    {
        var result = SolveRunner.Run(_inputs, task, cancellation);
        var converged = result.Points.Count(point => point.Converged);
        return new TaskResult { Solve = result, Unconverged = task.Settings.Epsilons.Count - converged };
    }
}

using SignedOT.Protocol;

namespace SignedOT.Computation.Stress;

internal static class StressRunner
{
    public static TaskResult Run(StressTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation) =>
        throw new NotSupportedException("This version does not know that kind of task.");
}

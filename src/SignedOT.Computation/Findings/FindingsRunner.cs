using SignedOT.Protocol;

namespace SignedOT.Computation.Findings;

internal static class FindingsRunner
{
    public static TaskResult Run(FindingsTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation) =>
        throw new NotSupportedException("This version does not know that kind of task.");
}

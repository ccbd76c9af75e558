using System.Buffers.Binary;
using SignedOT.Computation.Analysis;
using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Findings;
using SignedOT.Protocol;

namespace SignedOT.Computation.Findings;

/// <summary>Runs the tests that do not depend on the entities' order.</summary>
internal static class FindingsRunner
{
    public static TaskResult Run(FindingsTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation) => new()
    {
        Findings = task.WorkCase switch
        {
            FindingsTask.WorkOneofCase.Observed => new FindingsResult { Tiering = TestTiering(task, inputs, cancellation) },
            FindingsTask.WorkOneofCase.Panel => new FindingsResult { Panel = PanelRunner.Run(task, blobs, cancellation) },
            _ => throw new NotSupportedException("This version does not know that kind of task."),
        },
    };

    // The draws follow from the period's data, and not from its place in the panel.
    private static TieringResult? TestTiering(FindingsTask task, TaskInputs inputs, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var flows = PeriodFlows.Observed(inputs, task.Observed, task.TwoSided, scratch);
        var draws = Draws.For(task.Seed, BinaryPrimitives.ReadUInt64LittleEndian(task.Observed.Data.Span));
        return Tiering.Test(flows.Matrix, flows.Institutions(task.HasOutside), task.Permutations, draws, cancellation) is { } test
            ? new TieringResult { Core = { test.Core }, Flow = test.Flow, Expected = test.Expected, PValue = test.PValue }
            : null;
    }
}

using SignedOT.Numerics.Learning;
using SignedOT.Protocol;

namespace SignedOT.Computation.Learning;

/// <summary>Runs one chain of a learned reference.</summary>
internal static class LearningRunner
{
    public static LearnedPattern Run(LearningTask task, TaskInputs inputs, CancellationToken cancellation)
    {
        var evidence = new Evidence(
            task.Periods.Count,
            period =>
            {
                var totals = inputs.Totals(new PeriodInputs
                {
                    Rows = task.Rows,
                    Columns = task.Columns,
                    Data = task.Periods[period],
                    ForbidSelfFlows = task.ForbidSelfFlows,
                });
                return new PeriodEvidence(totals.Free, totals.Sizes, totals.FreeChanges(), SizesAreLevels: totals.Data.Start is not null);
            },
            (period, shares) => inputs.Patterns.Start(task.Starts[task.Starts.Count == 1 ? 0 : period], shares),
            isBenchmark: task.Starts[0].Kind == ReferenceKind.Benchmark,
            oneSided: !task.TwoSided,
            cancellation);
        var (correction, sharpness, variancePower, volatilities) = Chain.Run(evidence, task.Seed, task.Chain, cancellation);
        return new LearnedPattern
        {
            RowGroups = { correction.RowGroups },
            ColumnGroups = { correction.ColumnGroups },
            Factors = { correction.Factors.Values.ToArray() },
            Shares = { evidence.Shares },
            VariancePower = variancePower,
            Volatilities = { volatilities },
            Sharpness = sharpness,
        };
    }
}

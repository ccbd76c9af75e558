using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>Fits the baseline at both ends of a period, and scores the difference.</summary>
internal static class BaselineRunner
{
    public static BaselineResult Run(TaskInputs inputs, BaselineTask task, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var (period, totals) = (task.Period, inputs.Totals(task.Period));
        var baseline = inputs.Baseline(period, task.Reference, scratch);
        var flows = scratch.Matrix(period.Rows, period.Columns);
        flows.Values.Clear();

        var result = new BaselineResult { Converged = true };
        foreach (var (levels, sign) in (ReadOnlySpan<(Totals, double)>)[(totals.Data.End, 1), (totals.Data.Start, -1)])
        {
            var (given, known) = PeriodTotals.Read(levels);
            var fit = baseline.AddFit(given, known, sign, flows, cancellation);
            result.Converged &= fit.Settled;
            result.Iterations = Math.Max(result.Iterations, fit.Sweeps);
        }

        var margins = Margins.Of(flows);
        if (!double.IsFinite(margins.Gross))
        {
            return new BaselineResult { Iterations = result.Iterations };
        }

        (result.Gross, result.Residual) = (margins.Gross, margins.Residual(totals.Changes));
        if (period.ObservedEnd is not null)
        {
            result.Scores = Score.Of(flows.CopyRow, null, [0], inputs.ObservedRows(period), totals.Free)[0].ToMessage();
        }

        return result;
    }
}

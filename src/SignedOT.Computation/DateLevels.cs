using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>The exposures at one date, which are never stored, and the task that scores them.</summary>
internal static class DateLevels
{
    /// <summary>The date's open cells, its totals (rows, then columns), and one value for each of its known cells.</summary>
    public static (FreeCells Free, double[] Totals, double[] Known) Totals(this TaskInputs inputs, DateInputs date)
    {
        var period = inputs.Totals(date.Period);
        var (totals, known) = PeriodTotals.Read(date.AtStart ? period.Data.Start : period.Data.End);
        return (period.Free, totals, known);
    }

    /// <returns>False where no matrix on the reference's cells has the totals.</returns>
    public static bool Levels(
        this TaskInputs inputs, DateInputs date, ReferenceSpec reference, Matrix destination, CancellationToken cancellation)
    {
        var (free, totals, known) = inputs.Totals(date);
        return Numerics.Couplings.Levels.Fit(inputs.Reference(reference), free, totals, known, destination, cancellation);
    }

    public static LevelsResult Run(TaskInputs inputs, LevelsTask task, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var period = task.Date.Period;
        var levels = scratch.Matrix(period.Rows, period.Columns);
        var (estimate, start) = (Scores(task.Reference), task.Reference.Start());
        return new LevelsResult { Estimate = estimate, Baseline = start.Equals(task.Reference) ? estimate : Scores(start) };

        Scores? Scores(ReferenceSpec reference) => inputs.Levels(task.Date, reference, levels, cancellation)
            ? Score.Of(levels.CopyRow, null, [0], inputs.ObservedRows(period), inputs.Totals(period).Free)[0].ToMessage()
            : null;
    }
}

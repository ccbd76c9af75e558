using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Couplings;
using SignedOT.Protocol;

namespace SignedOT.Computation.Analysis;

/// <summary>One period's flows, estimated or observed, so that the same statistics serve both.</summary>
internal sealed class PeriodFlows
{
    private readonly Action<Matrix> _writeEndLevels;

    private PeriodFlows(TaskInputs inputs, PeriodInputs period, bool twoSided, Matrix matrix, Action<Matrix> writeEndLevels)
    {
        var data = inputs.Period(period);
        var absent = data.AbsentRows.Concat(data.AbsentColumns.Select(column => column + (twoSided ? period.Rows : 0)));
        (Period, Matrix, _writeEndLevels) = (period, matrix, writeEndLevels);
        Present = new Roster(period.Rows, period.Columns, twoSided, absent);
    }

    public PeriodInputs Period { get; }

    public Matrix Matrix { get; }

    public Roster Present { get; }

    /// <summary>NaN for an entity that has none. Null for observed flows.</summary>
    public (double[] Rows, double[] Columns)? Potentials { get; private init; }

    /// <summary>Of <see cref="Matrix"/> as it was when they were first wanted.</summary>
    public FlowSums Sums => field ??= FlowSums.Of(Matrix);

    /// <summary>The flows with what is known of their structure. Only before <see cref="Matrix"/> is changed.</summary>
    public Cells Cells
    {
        get
        {
            var cells = NarrowCells.Of(Matrix, Sums.Occupied);
            cells.Formula = Formula?.IfAccurate(Vectors.Sum(Sums.Rows.Squares));
            return cells;
        }
    }

    private OuterSum? Formula { get; init; }

    public static PeriodFlows Estimated(
        TaskInputs inputs, SolveTask task, SolvePotentials potentials, double epsilon, bool twoSided, Scratch scratch)
    {
        var flows = scratch.Matrix(task.Period.Rows, task.Period.Columns);
        var (prices, formula) = inputs.CouplingAndPotentials(task, potentials, epsilon, flows);
        return new PeriodFlows(inputs, task.Period, twoSided, flows, EndLevels) { Potentials = prices, Formula = formula };

        // The model estimates changes alone, so they are added to the usual estimate of the levels that they start from.
        void EndLevels(Matrix levels)
        {
            Cells.Combine(new StoredCells(flows), null, 0, levels);
            inputs.AddStartLevels(task.Period, task.Reference, levels);
        }
    }

    public static PeriodFlows Observed(TaskInputs inputs, PeriodInputs period, bool twoSided, Scratch scratch)
    {
        var flows = scratch.Matrix(period.Rows, period.Columns);
        inputs.Observed(period, flows);
        return new PeriodFlows(inputs, period, twoSided, flows, levels => inputs.Matrix(period.ObservedEnd).Values.CopyTo(levels.Values));
    }

    /// <summary>The entities that are present, without <c>(outside)</c>, which is a remainder and not an institution.</summary>
    public Roster Institutions(bool hasOutside) => hasOutside ? Present.Without([Present.Rows - 1, Present.Entities - 1]) : Present;

    /// <summary>Writes the levels at the period's end. Only for a study of levels, and before <see cref="Matrix"/> is changed.</summary>
    public void WriteEndLevels(Matrix levels) => _writeEndLevels(levels);
}

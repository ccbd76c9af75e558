using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>One row for every solve, however it ended.</summary>
internal sealed class SolvesTable(ExportContext export) : TaskTable(export, OutputFiles.Solves, Columns(export.Plan))
{
    private static readonly Cell[] Statuses = Cell.Of(["converged", "unconverged", "overflowed", "infeasible", "failed", "pending"]);

    private readonly bool _scored = export.Plan.HasObservedFlows();

    public override ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation) => Table.AddAsync(rows =>
    {
        foreach (var epsilon in Export.Selection.Epsilons)
        {
            var status = outcome.Status(epsilon);
            Export.Keys.Start(rows, outcome.Label, epsilon);
            if (outcome.HasCoupling(epsilon))
            {
                AddFigures(rows, outcome.Result!.Solve, epsilon);
            }
            else
            {
                rows.Blanks(5).Integer(outcome.Result?.Solve.Iterations).Flag(false).Blanks(_scored ? 5 : 2);
            }

            rows.Add(Statuses[(int)status]).End();
        }
    });

    private static Column[] Columns(Plan plan) =>
    [
        .. Column.Numbers("objective", "cost", "energy", "gross", "residual"),
        .. Column.Integers("iterations"),
        .. Column.Flags("converged"),
        .. Column.Numbers(plan.HasObservedFlows() ? ["wape", "cosine", "sign_agreement"] : []),
        .. Column.Numbers("epsilon_effective", "duality_gap"),
        .. Column.Texts("status"),
    ];

    private void AddFigures(Rows rows, SolveResult result, int epsilon)
    {
        var point = result.Points[epsilon];
        rows.Number(point.Objective).Number(point.Cost).Number(point.Energy).Number(point.Gross).Number(point.Residual);
        rows.Integer(result.Iterations).Flag(point.Converged);
        if (_scored)
        {
            var scores = point.Scores ?? new Scores();
            rows.Number(scores.HasWape, scores.Wape).Number(scores.HasCosine, scores.Cosine);
            rows.Number(scores.HasSignAgreement, scores.SignAgreement);
        }

        rows.Number(result.EffectiveEpsilon(Export.Plan.Settings.Epsilons[epsilon])).Number(point.DualityGap);
    }
}

using SignedOT.Protocol;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The columns that name an entity: its label and, in a two-sided study, its side.</summary>
internal sealed class EntityCells(Plan plan)
{
    private readonly Cell[] _labels = Cell.Of(Enumerable.Range(0, plan.EntityCount()).Select(plan.EntityLabel));
    private readonly Cell[] _sides = Cell.Of(["row", "column"]);

    public static IEnumerable<Column> Columns(Plan plan) => Column.Texts(plan.TwoSided ? ["entity", "side"] : ["entity"]);

    public Rows Add(Rows rows, int entity) =>
        plan.TwoSided ? rows.Add(_labels[entity]).Add(_sides[entity < plan.RowLabels.Count ? 0 : 1]) : rows.Add(_labels[entity]);

    public Rows Blank(Rows rows) => rows.Blanks(plan.TwoSided ? 2 : 1);
}

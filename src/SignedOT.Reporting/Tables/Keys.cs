using SignedOT.Protocol;
using SignedOT.Reporting.Formats;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>The four columns that name a solve, which most tables start with.</summary>
internal sealed class Keys(Plan plan)
{
    private readonly Cell[] _periods = Cell.Of(plan.Periods.Select(period => period.Label));
    private readonly Cell[] _dates = Cell.Of(Enumerable.Range(0, plan.DateCount()).Select(plan.DateLabel));
    private readonly Cell[] _generators = Cell.Of(plan.Generators.Select(generator => generator.Name));
    private readonly Cell[] _references = Cell.Of(plan.References.Select(reference => reference.Name));
    private readonly Cell[] _epsilons = [.. plan.Settings.Epsilons.Select(epsilon => new Cell(epsilon))];
    private readonly Cell _estimate = new("estimate");
    private readonly Cell _observed = new("observed");

    public static IEnumerable<Column> Columns => [.. Column.Texts("period", "generator", "reference"), .. Column.Numbers("epsilon")];

    public Rows Start(Rows rows, TaskLabel label, int epsilon) =>
        rows.Add(_periods[label.Period]).Add(_generators[label.Generator]).Add(_references[label.Reference]).Add(_epsilons[epsilon]);

    /// <summary>The four keys of levels, whose period is a date.</summary>
    public Rows StartDate(Rows rows, int date, Setting setting) =>
        rows.Add(_dates[date]).Add(_generators[setting.Generator]).Add(_references[setting.Reference]).Add(_epsilons[setting.Epsilon]);

    /// <summary>The four keys of a statistic, then its source. The observed flows have no setting.</summary>
    public Rows StartStatistic(Rows rows, TaskLabel label, int period) => Source(rows.Add(_periods[period]), label);

    public Rows Source(Rows rows, TaskLabel label) => label.Observed
        ? rows.Blanks(3).Add(_observed)
        : rows.Add(_generators[label.Generator]).Add(_references[label.Reference]).Add(_epsilons[label.Epsilon]).Add(_estimate);
}

using SignedOT.Protocol;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>A table of one period's statistics at a time: each analysed setting's, then the observed flows'.</summary>
internal abstract class StatisticTable(ExportContext export, string name, IReadOnlyList<Column> columns)
    : TaskTable(export, name, [.. Column.Texts("source"), .. columns])
{
    public sealed override ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation) =>
        outcome.Result?.Analysis?.Period is { } analysis
            ? Table.AddAsync(
                rows => AddRows(() => Export.Keys.StartStatistic(rows, outcome.Label, outcome.Label.Period), outcome.Label, analysis))
            : ValueTask.CompletedTask;

    protected static IEnumerable<Column> BandColumns(Plan plan, string prefix) =>
        Column.Numbers([.. plan.BandNames().Select(band => $"{prefix}_{band.Replace('-', '_')}")]);

    /// <summary>Each call of <paramref name="newRow"/> starts a row, with its keys and source filled in.</summary>
    protected abstract void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis);
}

using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>What the tables of one export share.</summary>
internal sealed record ExportContext(StudyMatrices Matrices, ExportOptions Options, Selection Selection, OutputFolder Folder)
{
    public Plan Plan => Matrices.Plan;

    public Keys Keys { get; } = new(Matrices.Plan);

    public TableWriter CreateTable(string table, IReadOnlyList<Column> columns) =>
        TableWriter.Create(Folder.Create(TableWriter.FileName(table, Options.Format)), Options.Format, columns);

    /// <summary>For a table that is small enough to be made in one piece.</summary>
    public async Task WriteTableAsync(string table, IReadOnlyList<Column> columns, Action<Rows> fill)
    {
        await using var writer = CreateTable(table, columns);
        await writer.AddAsync(fill);
        await writer.CompleteAsync();
    }
}

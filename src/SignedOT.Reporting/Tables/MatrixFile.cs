using SignedOT.Numerics;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The ends of an interval for every cell of a matrix.</summary>
internal sealed record Bounds(Matrix Low, Matrix High);

/// <summary>Matrices under the four keys, written one at a time: as a row for each cell, or as NumPy arrays with an index.</summary>
internal abstract class MatrixFile(TableWriter table) : IAsyncDisposable
{
    private static readonly string[] Ends = ["low", "high"];

    protected TableWriter Table { get; } = table;

    /// <param name="name">Such as <c>couplings</c>.</param>
    /// <param name="format">The export's.</param>
    /// <param name="bounded">Each matrix has <see cref="Bounds"/>.</param>
    public static string[] FileNames(string name, ExportFormat format, bool bounded) => format == ExportFormat.Npy
        ? [TableWriter.FileName($"{name}-index", format), $"{name}.npy", .. Ends.Where(_ => bounded).Select(end => $"{name}-{end}.npy")]
        : [TableWriter.FileName(name, format)];

    public static MatrixFile Create(ExportContext export, string name, bool bounded) =>
        export.Options.Format == ExportFormat.Npy ? new Arrays(export, name, bounded) : new CellRows(export, name, bounded);

    /// <summary>The matrices may change again once this has returned. Bounds that the file has but this matrix lacks are blank.</summary>
    public abstract Task AddAsync(Func<Rows, Rows> keys, Matrix values, Bounds? bounds, CancellationToken cancellation);

    public virtual Task CompleteAsync() => Table.CompleteAsync();

    public virtual ValueTask DisposeAsync() => Table.DisposeAsync();

    private sealed class CellRows(ExportContext export, string name, bool bounded) : MatrixFile(
        export.CreateTable(name, [.. Keys.Columns, .. Column.Texts("from", "to"), .. Column.Numbers(["value", .. bounded ? Ends : []])]))
    {
        private const int CellsPerPiece = 1 << 13;

        private readonly Cell[] _from = Cell.Of(export.Plan.RowLabels);
        private readonly Cell[] _to = Cell.Of(export.Plan.ColumnLabels);

        public override async Task AddAsync(Func<Rows, Rows> keys, Matrix values, Bounds? bounds, CancellationToken cancellation)
        {
            var step = Math.Max(1, CellsPerPiece / _to.Length);
            for (var row = 0; row < _from.Length; row += step)
            {
                cancellation.ThrowIfCancellationRequested();
                var (top, bottom) = (row, Math.Min(_from.Length, row + step));
                await Table.AddAsync(rows => AddCells(rows, keys, values, bounds, top, bottom));
            }

            await Table.DrainAsync();
        }

        private void AddCells(Rows rows, Func<Rows, Rows> keys, Matrix values, Bounds? bounds, int top, int bottom)
        {
            for (var row = top; row < bottom; row++)
            {
                var line = values.Row(row);
                for (var column = 0; column < line.Length; column++)
                {
                    keys(rows).Add(_from[row]).Add(_to[column]).Number(line[column]);
                    (bounded ? rows.Number(bounds?.Low[row, column]).Number(bounds?.High[row, column]) : rows).End();
                }
            }
        }
    }

    private sealed class Arrays(ExportContext export, string name, bool bounded)
        : MatrixFile(export.CreateTable($"{name}-index", [.. Keys.Columns, .. Column.Integers("index")]))
    {
        private readonly NpyWriter[] _arrays = Array.ConvertAll(
            FileNames(name, ExportFormat.Npy, bounded)[1..],
            file => new NpyWriter(export.Folder.Create(file), export.Plan.RowLabels.Count, export.Plan.ColumnLabels.Count));

        public override async Task AddAsync(Func<Rows, Rows> keys, Matrix values, Bounds? bounds, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            var index = _arrays[0].Count;
            using var scratch = new Scratch();
            if (bounded && bounds is null)
            {
                var blank = scratch.Matrix(values.Rows, values.Columns);
                blank.Values.Fill(double.NaN);
                bounds = new Bounds(blank, blank);
            }

            foreach (var (array, matrix) in _arrays.Zip([values, bounds?.Low, bounds?.High]))
            {
                array.Add(matrix!);
            }

            await Table.AddAsync(rows => keys(rows).Integer(index).End());
        }

        public override Task CompleteAsync()
        {
            Array.ForEach(_arrays, array => array.Complete());
            return base.CompleteAsync();
        }

        public override async ValueTask DisposeAsync()
        {
            await base.DisposeAsync();
            Array.ForEach(_arrays, array => array.Dispose());
        }
    }
}

using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>Where the cells of one file or sheet came from, row by row.</summary>
/// <param name="layout">Its layout.</param>
/// <param name="rows">The rows of its grid that were read.</param>
/// <param name="filtered">How many rows <c>where</c> left out.</param>
internal sealed class TablePart(Layout layout, int[] rows, int filtered)
{
    private Repeats? _repeats;
    private object? _repeatsLock;

    public Layout Layout => layout;

    public int[] Rows => rows;

    public int Filtered => filtered;

    public int Cells => rows.Length * layout.ValueColumns.Length;

    /// <summary>What its layout calls 'from' is where the flows go.</summary>
    public bool IsReversed { get; init; }

    /// <summary>A column that has flows in both directions.</summary>
    public int? MixedColumn { get; init; }

    /// <summary>Worked out when first asked for. Thread-safe.</summary>
    public Repeats Repeats => LazyInitializer.EnsureInitialized(ref _repeats, ref _repeatsLock, () => new Repeats(this));

    public int RowOf(int cell) => rows[cell / layout.ValueColumns.Length];

    public int ColumnOf(int cell) => layout.ValueColumns[cell % layout.ValueColumns.Length];

    public Place PlaceOf(int cell) => new(layout.Header.Source.Name, layout.Header.Grid.Line(RowOf(cell)));
}

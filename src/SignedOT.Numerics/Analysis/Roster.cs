namespace SignedOT.Numerics.Analysis;

/// <summary>
/// The entities of a matrix, and which of them take part. On one side, entity k is both row k and column k.
/// On two, the rows come first and the columns follow.
/// </summary>
internal sealed class Roster
{
    private readonly bool[] _leftOut;

    public Roster(int rows, int columns, bool twoSided, IEnumerable<int> leftOut)
    {
        (Rows, Columns, TwoSided) = (rows, columns, twoSided);
        _leftOut = new bool[FirstColumn + columns];
        foreach (var entity in leftOut)
        {
            _leftOut[entity] = true;
        }

        Members = [.. Enumerable.Range(0, Entities).Where(Has)];
        RowMembers = Array.FindAll(Members, IsRow);
        ColumnMembers = Array.FindAll(Members, IsColumn);
    }

    public int Rows { get; }

    public int Columns { get; }

    public bool TwoSided { get; }

    public int Entities => _leftOut.Length;

    /// <summary>The entity that is column 0.</summary>
    public int FirstColumn => TwoSided ? Rows : 0;

    /// <summary>The entities that take part, ascending.</summary>
    public int[] Members { get; }

    public int[] RowMembers { get; }

    public int[] ColumnMembers { get; }

    /// <summary>The sets of members that can be compared or exchanged with each other.</summary>
    public int[][] Sides => TwoSided ? [RowMembers, ColumnMembers] : [Members];

    /// <summary>The number of cells between two different members.</summary>
    public double Cells => CellsAmong(RowMembers.Length, ColumnMembers.Length);

    public bool Has(int entity) => !_leftOut[entity];

    public bool IsRow(int entity) => entity < Rows;

    public bool IsColumn(int entity) => entity >= FirstColumn;

    public double CellsAmong(int rows, int columns) => (double)rows * (TwoSided ? columns : columns - 1);

    public Roster Without(IEnumerable<int> entities) =>
        new(Rows, Columns, TwoSided, Enumerable.Range(0, Entities).Where(entity => _leftOut[entity]).Concat(entities));

    /// <summary>Adds a figure for each row to one for each column, by entity. Those that take no part get zero.</summary>
    public double[] ByEntity(ReadOnlySpan<double> rows, ReadOnlySpan<double> columns)
    {
        var sums = new double[Entities];
        foreach (var entity in Members)
        {
            sums[entity] = (IsRow(entity) ? rows[entity] : 0) + (IsColumn(entity) ? columns[entity - FirstColumn] : 0);
        }

        return sums;
    }

    /// <summary>Sets to zero every cell that is not between two different members.</summary>
    public void KeepCells(Matrix matrix)
    {
        var closedColumns = Enumerable.Range(0, Columns).Where(column => _leftOut[FirstColumn + column]).ToArray();
        for (var row = 0; row < Rows; row++)
        {
            var cells = matrix.Row(row);
            if (_leftOut[row])
            {
                cells.Clear();
                continue;
            }

            foreach (var column in closedColumns)
            {
                cells[column] = 0;
            }

            if (!TwoSided)
            {
                cells[row] = 0;
            }
        }
    }
}

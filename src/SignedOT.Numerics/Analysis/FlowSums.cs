using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Analysis;

/// <summary>The sums of F, |F| and F² along each row and each column, from one pass over the matrix.</summary>
internal sealed class FlowSums(int rows, int columns)
{
    public Side Rows { get; } = new(rows);

    public Side Columns { get; } = new(columns);

    /// <summary>The columns that have a cell other than zero, ascending.</summary>
    public int[] Occupied => [.. Enumerable.Range(0, Columns.Gross.Length).Where(column => Columns.Gross[column] != 0)];

    public static FlowSums Of(Matrix flows) => Of(new StoredCells(flows));

    public static FlowSums Of(Cells flows)
    {
        var (sums, occupied) = (new FlowSums(flows.Rows, flows.Columns), flows.Occupied);
        var runs = Cores.MapRuns(flows.Rows, occupied.Length / 4, (first, end) =>
        {
            var (own, buffer) = (new Side(occupied.Length), new double[occupied.Length]);
            for (var row = first; row < end; row++)
            {
                sums.AddRow(row, flows.OccupiedRow(row, buffer), own);
            }

            return own;
        });
        foreach (var run in runs.AsSpan(1))
        {
            Vectors.AddScaled(runs[0].Net, 1, run.Net);
            Vectors.AddScaled(runs[0].Gross, 1, run.Gross);
            Vectors.AddScaled(runs[0].Squares, 1, run.Squares);
        }

        Vectors.Scatter(runs[0].Net, occupied, sums.Columns.Net);
        Vectors.Scatter(runs[0].Gross, occupied, sums.Columns.Gross);
        Vectors.Scatter(runs[0].Squares, occupied, sums.Columns.Squares);
        return sums;
    }

    public void AddRow(int row, Span<double> cells) => AddRow(row, cells, Columns);

    /// <summary>Each member's row and column of F², as a share of all members'. Null where they are all zero.</summary>
    public double[]? SquareShares(Roster roster)
    {
        var squares = roster.ByEntity(Rows.Squares, Columns.Squares);
        var total = squares.Sum();
        return total > 0 ? Array.ConvertAll(squares, part => part / total) : null;
    }

    private void AddRow(int row, ReadOnlySpan<double> cells, Side own)
    {
        if (Lanes.AreWide)
        {
            AddRow<Wide>(row, cells, own);
        }
        else
        {
            AddRow<Portable>(row, cells, own);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void AddRow<T>(int row, ReadOnlySpan<double> cells, Side own) where T : unmanaged, ILanes<T>
    {
        var vectors = Lanes.Whole<T>(cells);
        var columnNet = Lanes.Writable<T>(own.Net)[..vectors.Length];
        var columnGross = Lanes.Writable<T>(own.Gross)[..vectors.Length];
        var columnSquares = Lanes.Writable<T>(own.Squares)[..vectors.Length];
        T net = default, gross = default, squares = default;
        for (var k = 0; k < vectors.Length; k++)
        {
            T value = vectors[k], magnitude = T.Abs(value), square = value * value;
            net += value;
            gross += magnitude;
            squares += square;
            columnNet[k] += value;
            columnGross[k] += magnitude;
            columnSquares[k] += square;
        }

        (Rows.Net[row], Rows.Gross[row], Rows.Squares[row]) = (T.Sum(net), T.Sum(gross), T.Sum(squares));
        for (var column = vectors.Length * T.Count; column < cells.Length; column++)
        {
            Rows.Add(row, cells[column]);
            own.Add(column, cells[column]);
        }
    }

    internal sealed class Side(int length)
    {
        public double[] Net { get; } = new double[length];

        public double[] Gross { get; } = new double[length];

        public double[] Squares { get; } = new double[length];

        /// <summary>The Herfindahl index Σ (|F| / gross)²: 1/k with k equal counterparties. Null where nothing flows.</summary>
        public double? Concentration(int index) => Gross[index] > 0 ? Math.Min(1, Squares[index] / Gross[index] / Gross[index]) : null;

        public void Add(int index, double value)
        {
            Net[index] += value;
            Gross[index] += Math.Abs(value);
            Squares[index] += value * value;
        }
    }
}

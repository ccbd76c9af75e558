using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>The sums of F, |F| and F² along each row and each column, from one pass over the matrix.</summary>
internal sealed class FlowSums(int rows, int columns)
{
    public Side Rows { get; } = new(rows);

    public Side Columns { get; } = new(columns);

    public static FlowSums Of(Matrix flows)
    {
        var sums = new FlowSums(flows.Rows, flows.Columns);
        for (var row = 0; row < flows.Rows; row++)
        {
            sums.AddRow(row, flows.Row(row));
        }

        return sums;
    }

    [MethodImpl(Kernel.Loop)]
    public void AddRow(int row, Span<double> cells)
    {
        var columnNet = Vectors.Writable(Columns.Net);
        var columnGross = Vectors.Writable(Columns.Gross);
        var columnSquares = Vectors.Writable(Columns.Squares);
        var vectors = Vectors.Whole(cells);
        Vector<double> net = default, gross = default, squares = default;
        for (var k = 0; k < vectors.Length; k++)
        {
            var (value, magnitude, square) = (vectors[k], Vector.Abs(vectors[k]), vectors[k] * vectors[k]);
            (net, gross, squares) = (net + value, gross + magnitude, squares + square);
            columnNet[k] += value;
            columnGross[k] += magnitude;
            columnSquares[k] += square;
        }

        (Rows.Net[row], Rows.Gross[row], Rows.Squares[row]) = (Vector.Sum(net), Vector.Sum(gross), Vector.Sum(squares));
        for (var column = Vectors.Tail(cells.Length); column < cells.Length; column++)
        {
            Rows.Add(row, cells[column]);
            Columns.Add(column, cells[column]);
        }
    }

    /// <summary>Each member's row and column of F², as a share of all members'. Null where they are all zero.</summary>
    public double[]? SquareShares(Roster roster)
    {
        var squares = roster.ByEntity(Rows.Squares, Columns.Squares);
        var total = squares.Sum();
        return total > 0 ? Array.ConvertAll(squares, part => part / total) : null;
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

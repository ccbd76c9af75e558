using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>The sums of F, |F| and F² along each row and each column, from one pass over the matrix.</summary>
internal sealed record FlowSums(FlowSums.Side Rows, FlowSums.Side Columns)
{
    [MethodImpl(Kernel.Loop)]
    public static FlowSums Of(Matrix flows)
    {
        var (rows, columns) = (new Side(flows.Rows), new Side(flows.Columns));
        var columnNet = Vectors.Writable(columns.Net);
        var columnGross = Vectors.Writable(columns.Gross);
        var columnSquares = Vectors.Writable(columns.Squares);
        for (var row = 0; row < flows.Rows; row++)
        {
            var cells = flows.Row(row);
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

            (rows.Net[row], rows.Gross[row], rows.Squares[row]) = (Vector.Sum(net), Vector.Sum(gross), Vector.Sum(squares));
            for (var column = Vectors.Tail(cells.Length); column < cells.Length; column++)
            {
                rows.Add(row, cells[column]);
                columns.Add(column, cells[column]);
            }
        }

        return new FlowSums(rows, columns);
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

        /// <summary>The Herfindahl index Σ (|F| / gross)²: 1 with one counterparty, 1/k with k equal ones. Null where nothing flows.</summary>
        public double? Concentration(int index) => Gross[index] > 0 ? Math.Min(1, Squares[index] / Gross[index] / Gross[index]) : null;

        public void Add(int index, double value)
        {
            Net[index] += value;
            Gross[index] += Math.Abs(value);
            Squares[index] += value * value;
        }
    }
}

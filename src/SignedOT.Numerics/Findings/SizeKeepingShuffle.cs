using System.Runtime.CompilerServices;
using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Findings;

/// <summary>
/// Markets with the same sizes and nothing else in common. Each cell is what sizes give it, times a ratio, and a draw deals the ratios
/// out to other cells. A pair's two directions stay together, since flows that mirror each other are one observation.
/// </summary>
internal sealed class SizeKeepingShuffle
{
    private const double MostPull = 2;

    private readonly Matrix _fitted;
    private readonly Matrix _drawn;

    // Cells that are exchanged with each other: those whose opposite cell is open too, and those that stand alone.
    private readonly List<(int Cell, int Opposite)> _pairs = [];
    private readonly List<int> _singles = [];
    private readonly (double First, double Second)[] _pairRatios;
    private readonly double[] _singleRatios;

    /// <param name="roots">√|F|. Fitting the roots keeps a few giant cells from setting every size.</param>
    /// <param name="twoSided">Whether the rows and the columns are different entities.</param>
    public SizeKeepingShuffle(Matrix roots, bool twoSided)
    {
        var (sums, width) = (FlowSums.Of(roots), roots.Columns);
        var (rows, columns) = SizeFit.Of(sums.Rows.Gross, sums.Columns.Gross, twoSided);
        (_fitted, _drawn) = (new Matrix(roots.Rows, width), new Matrix(roots.Rows, width));
        for (var row = 0; row < roots.Rows; row++)
        {
            for (var column = 0; column < width; column++)
            {
                _fitted[row, column] = twoSided || row != column ? rows[row] * columns[column] : 0;
                if (_fitted[row, column] == 0)
                {
                    continue;
                }

                if (twoSided || rows[column] * columns[row] == 0)
                {
                    _singles.Add((row * width) + column);
                }
                else if (row < column)
                {
                    _pairs.Add(((row * width) + column, (column * width) + row));
                }
            }
        }

        _pairRatios = [.. _pairs.Select(pair => (Ratio(pair.Cell), Ratio(pair.Opposite)))];
        _singleRatios = [.. _singles.Select(Ratio)];

        double Ratio(int cell)
        {
            var (root, fitted) = (roots.Values[cell], _fitted.Values[cell]);
            var pull = Pull(root, fitted, sums.Rows.Gross[cell / width]) * Pull(root, fitted, sums.Columns.Gross[cell % width]);
            return root / fitted * Math.Sqrt(pull);
        }
    }

    /// <summary>The next draw overwrites it.</summary>
    [MethodImpl(Kernel.Loop)]
    public Matrix Draw(Draws draws)
    {
        draws.Shuffle(_pairRatios.AsSpan());
        draws.Shuffle(_singleRatios.AsSpan());
        var cells = _drawn.Values;
        for (var k = 0; k < _pairRatios.Length; k++)
        {
            // The pair is turned without a branch, which would be mispredicted half of the time.
            var (cell, opposite) = _pairs[k];
            var turn = draws.Below(2) * (opposite - cell);
            (cells[cell + turn], cells[opposite - turn]) = _pairRatios[k];
        }

        for (var k = 0; k < _singleRatios.Length; k++)
        {
            cells[_singles[k]] = _singleRatios[k];
        }

        Vectors.Multiply(cells, _fitted.Values);
        return _drawn;
    }

    // A cell pulls its own row's and column's sizes toward it, so its ratio is too near 1 and the draws would be tamer than the data.
    // This is that pull, and its root undoes the loss of variance, as with studentised residuals. A line's only cell would have no limit.
    private static double Pull(double root, double fitted, double sum) =>
        sum > root ? Math.Clamp((sum - fitted) / (sum - root), 1 / MostPull, MostPull) : 1;
}

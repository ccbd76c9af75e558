using System.Runtime.CompilerServices;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// Inverts the diagonal blocks that K would have if S were the outer product of its own sums. The rows' block is then
/// diag(r)·U·diag(d)·Uᵀ·diag(r), with r the row sums and d(ξ) = Σ ŝ(η)²/(mx(ξ) + my(η)) for the column sums s.
/// </summary>
internal sealed class SpectralPreconditioner : Preconditioner
{
    private readonly Block _rows;
    private readonly Block _columns;
    private readonly int _rowCount;

    public SpectralPreconditioner(Problem problem, Scratch scratch)
    {
        var space = problem.Space;
        _rowCount = problem.Rows;
        double[] rowSums = problem.ScaleSums[.._rowCount], columnSums = problem.ScaleSums[_rowCount..];
        _rows = new Block(space.RowBasis, rowSums, Gains(space.RowSide, space.ColumnSide, columnSums, space.ConstantScale), scratch);
        _columns = new Block(space.ColumnBasis, columnSums, Gains(space.ColumnSide, space.RowSide, rowSums, space.ConstantScale), scratch);
    }

    public override void Apply(ReadOnlySpan<double> residual, Span<double> step)
    {
        residual.CopyTo(step);
        _rows.Solve(step[.._rowCount]);
        _columns.Solve(step[_rowCount..]);
    }

    private static double[] Gains(Eigensystem own, Eigensystem other, double[] otherSums, double constantScale)
    {
        double[] power = new double[other.Scales.Length], gains = new double[own.Scales.Length];
        other.Basis.Forward(otherSums, power);
        Vectors.Multiply(power, power);
        Vectors.Affine(power, 1 / Math.Pow(Vectors.Sum(otherSums), 2), power);
        Cores.ForRuns(gains.Length, power.Length, (first, end) =>
        {
            for (var xi = first; xi < end; xi++)
            {
                gains[xi] = Lanes.AreWide
                    ? SumOfRatios<Wide>(power.AsSpan(1), other.Scales.AsSpan(1), own.Scales[xi])
                    : SumOfRatios<Portable>(power.AsSpan(1), other.Scales.AsSpan(1), own.Scales[xi]);
            }
        });
        for (var xi = 0; xi < gains.Length; xi++)
        {
            gains[xi] += power[0] / (xi == 0 ? constantScale : own.Scales[xi]);
        }

        return gains;
    }

    // Σ power/(scale + shift)
    [MethodImpl(Kernel.Loop)]
    private static double SumOfRatios<T>(ReadOnlySpan<double> power, ReadOnlySpan<double> scales, double shift)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<T> above = Lanes.Whole<T>(power), below = Lanes.Whole<T>(scales)[..above.Length];
        T lanes = default, shifts = T.Of(shift);
        for (var k = 0; k < above.Length; k++)
        {
            lanes += above[k] / (below[k] + shifts);
        }

        var sum = T.Sum(lanes);
        for (var k = above.Length * T.Count; k < power.Length; k++)
        {
            sum += power[k] / (scales[k] + shift);
        }

        return sum;
    }

    /// <summary>
    /// One side's block, restricted to the entities with a nonzero sum. Merely masking the others would make the number of steps grow
    /// with n. The smaller of the two sets is factored: the restriction itself, or the correction that the others make to the inverse.
    /// </summary>
    private sealed class Block
    {
        private readonly Basis _basis;
        private readonly double[] _inverseSums;
        private readonly double[] _inverseGains;
        private readonly int[] _factored;
        private readonly bool _factoredAreActive;
        private readonly Cholesky _factor;
        private readonly double[] _padded, _correction, _gathered;

        public Block(Basis basis, double[] sums, double[] gains, Scratch scratch)
        {
            _basis = basis;
            _inverseSums = Array.ConvertAll(sums, sum => sum > 0 ? 1 / sum : 0);
            _inverseGains = Array.ConvertAll(gains, gain => 1 / gain);
            _factoredAreActive = 2 * (sums.Length - sums.AsSpan().Count(0.0)) < basis.Length;
            _factored = [.. Enumerable.Range(0, basis.Length).Where(k => (k < sums.Length && sums[k] > 0) == _factoredAreActive)];
            var block = scratch.Matrix(_factored.Length, _factored.Length);
            basis.FilterMatrix(_factoredAreActive ? gains : _inverseGains, _factored, block);
            _factor = new Cholesky(block);
            (_padded, _correction, _gathered) = (new double[basis.Length], new double[basis.Length], new double[_factored.Length]);
        }

        public void Solve(Span<double> values)
        {
            Vectors.Multiply(values, _inverseSums);
            _padded.AsSpan().Clear();
            values.CopyTo(_padded);
            if (_factoredAreActive)
            {
                SolveFactored(_padded, _padded);
            }
            else
            {
                _basis.Filter(_padded, _inverseGains);
                if (_factored.Length > 0)
                {
                    // With C the inverse of the whole block and Z the inactive set, the restriction's inverse is C − C·(C_ZZ)⁻¹·C.
                    _correction.AsSpan().Clear();
                    SolveFactored(_padded, _correction);
                    _basis.Filter(_correction, _inverseGains);
                    Vectors.AddScaled(_padded, -1, _correction);
                }
            }

            _padded.AsSpan(0, values.Length).CopyTo(values);
            Vectors.Multiply(values, _inverseSums);
        }

        private void SolveFactored(double[] source, double[] destination)
        {
            for (var k = 0; k < _factored.Length; k++)
            {
                _gathered[k] = source[_factored[k]];
            }

            _factor.Solve(_gathered);
            for (var k = 0; k < _factored.Length; k++)
            {
                destination[_factored[k]] = _gathered[k];
            }
        }
    }
}

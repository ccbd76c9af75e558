using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Analysis;

/// <summary>A value for each pair of entities, to compare flows with. A new kind need only define <see cref="Between"/>.</summary>
internal abstract class Template
{
    /// <summary>The value for the flow from one entity of a <see cref="Roster"/> to another.</summary>
    public abstract double Between(int from, int to);

    /// <summary>The template less its mean over the roster's cells, and zero for the entities that take no part.</summary>
    public virtual Centred Centre(Roster roster, BandLayout layout, Scratch scratch)
    {
        var mean = roster.RowMembers.Sum(row => FillRow(roster, row, 0, [])) / roster.Cells;
        var squares = new double[roster.Rows];
        var spectrum = Spectrum.Of(layout, roster.Rows, roster.Columns, CentredRow, scratch);
        return new Centred(spectrum, mean, squares.Sum());

        void CentredRow(int row, Span<double> cells)
        {
            cells.Clear();
            if (roster.Has(row))
            {
                FillRow(roster, row, mean, cells);
                squares[row] = Vectors.Dot(cells, cells);
            }
        }
    }

    /// <summary>Sums a row over the roster's cells, and writes it, less <paramref name="shift"/>, where there is room.</summary>
    [MethodImpl(Kernel.Loop)]
    private double FillRow(Roster roster, int row, double shift, Span<double> cells)
    {
        var (sum, first) = (0.0, roster.FirstColumn);
        foreach (var column in roster.ColumnMembers)
        {
            var value = column == row ? 0 : Between(row, column) - shift;
            sum += value;
            if (!cells.IsEmpty)
            {
                cells[column - first] = value;
            }
        }

        return sum;
    }

    /// <summary>A centred template's spectrum, with the mean that was taken off and the sum of squares that is left.</summary>
    internal readonly record struct Centred(Spectrum Spectrum, double Mean, double Squares);
}

/// <summary>1 within the core, ½ between the core and the periphery, and 0 within the periphery.</summary>
internal sealed class CoreTemplate(bool[] inCore) : Template
{
    public override double Between(int from, int to) => Half(from) + Half(to);

    // T - mean = (core / 2 - mean) ⊗ members + members ⊗ core / 2. The flows have no diagonal, so the template may keep its own.
    public override Centred Centre(Roster roster, BandLayout layout, Scratch scratch)
    {
        var (rows, columns) = (roster.RowMembers.Count(entity => inCore[entity]), roster.ColumnMembers.Count(entity => inCore[entity]));
        var mean = (((double)rows / roster.RowMembers.Length) + ((double)columns / roster.ColumnMembers.Length)) / 2;
        var squares = (roster.Cells * mean * (0.5 - mean)) + (roster.CellsAmong(rows, columns) / 2);
        var spectrum = Spectrum.Of(layout, [Product(entity => Half(entity) - mean, _ => 1), Product(_ => 1, Half)]);
        return new Centred(spectrum, mean, squares);

        OuterProduct Product(Func<int, double> row, Func<int, double> column) => new(
            [.. Enumerable.Range(0, roster.Rows).Select(entity => roster.Has(entity) ? row(entity) : 0)],
            [.. Enumerable.Range(roster.FirstColumn, roster.Columns).Select(entity => roster.Has(entity) ? column(entity) : 0)]);
    }

    [MethodImpl(Kernel.Inline)]
    private double Half(int entity) => 0.5 * Unsafe.BitCast<bool, byte>(inCore[entity]);
}

/// <summary>1 where the two entities are in the same block, and 0 elsewhere. Block 0 is no block.</summary>
internal sealed class BlockTemplate(int[] blocks) : Template
{
    public override double Between(int from, int to) => (blocks[from] == blocks[to]) & (blocks[from] != 0) ? 1 : 0;
}

/// <summary>Any values, with column 0 standing for the entity <paramref name="firstColumn"/>.</summary>
internal sealed class MatrixTemplate(Matrix values, int firstColumn) : Template
{
    public override double Between(int from, int to) => values[from, to - firstColumn];
}

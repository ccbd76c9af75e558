using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// The spectrum of a sum of outer products and a diagonal. It follows from one-dimensional transforms, at a few multiplications a mode,
/// and is never stored.
/// </summary>
internal sealed unsafe class ProductModes : ModeBlocks
{
    private readonly ModeBlocks? _others;

    // Taken two at a time. The rows' modes are padded to whole packets.
    private readonly double[][] _rows;
    private readonly double[][] _columns;

    // The diagonal's table, and h(ξ): see ProductRule.
    private readonly (double[] Table, double[] Weights)? _diagonal;

    /// <param name="space">The basis.</param>
    /// <param name="sum">The matrix.</param>
    /// <param name="others">The spectrum of another matrix, which is added.</param>
    public ProductModes(ModeSpace space, OuterSum sum, ModeBlocks? others = null) : base(space)
    {
        _others = others;
        var padded = Packets.RoundUp(space.Rows);
        OuterProduct[] terms = sum.Terms.Length % 2 == 0 ? sum.Terms : [.. sum.Terms, new([], [])];
        var rows = space.RowBasis.Modes([.. Array.ConvertAll(terms, term => term.Rows), sum.Diagonal ?? []]);
        _rows = Array.ConvertAll(rows[..^1], modes => (double[])[.. modes, .. new double[padded - modes.Length]]);
        _columns = space.ColumnBasis.Modes(Array.ConvertAll(terms, term => term.Columns));
        if (sum.Diagonal is not null)
        {
            var rule = space.ProductRule!;
            double[] table = new double[rule.TableLength + Packets.Width], weights = new double[padded];
            rule.Expand(rows[^1], table);
            weights.AsSpan(0, space.Rows).Fill(1);
            weights[0] = rule.FirstWeight;
            _diagonal = (table, weights);
        }
    }

    public static bool Suit(ModeSpace space, OuterSum sum) => sum.Diagonal is null || space.ProductRule is not null;

    public override Packets Read(int block, Packets work)
    {
        if (Lanes.AreWide)
        {
            Fill<Wide>(block * Packets.Width, _others?.Read(block, work) ?? default, work);
        }
        else
        {
            Fill<Portable>(block * Packets.Width, _others?.Read(block, work) ?? default, work);
        }

        return work;
    }

    [MethodImpl(Kernel.Loop)]
    private void Fill<T>(int firstXi, Packets start, Packets work) where T : unmanaged, ILanes<T>
    {
        Packet<T>* from = start.As<T>(), modes = work.As<T>();
        for (var term = 0; term < _rows.Length; term += 2, from = modes)
        {
            var first = Unsafe.As<double, Packet<T>>(ref _rows[term][firstXi]);
            var second = Unsafe.As<double, Packet<T>>(ref _rows[term + 1][firstXi]);
            double[] firstColumns = _columns[term], secondColumns = _columns[term + 1];
            for (var eta = 0; eta < firstColumns.Length; eta++)
            {
                var sum = (T.Of(firstColumns[eta]) * first).Plus(T.Of(secondColumns[eta]), second);
                modes[eta] = from == null ? sum : sum + from[eta];
            }
        }

        if (_diagonal is not var (table, weights))
        {
            return;
        }

        // P is even, so P[ξ − η] serves for P[η − ξ], and runs the same way as the lanes.
        var lanes = Unsafe.As<double, Packet<T>>(ref weights[firstXi]);
        nint length = Space.Columns;
        fixed (double* toeplitz = &table[length + firstXi])
        {
            var hankel = toeplitz + length;
            var weight = T.Of(weights[0]);
            for (nint eta = 0; eta < length; eta++, weight = T.Of(1))
            {
                var term = weight * (*(Packet<T>*)(toeplitz - eta) + *(Packet<T>*)(hankel + eta));
                modes[eta] = new Packet<T>(
                    T.MultiplyAdd(lanes.Real, term.Real, modes[eta].Real),
                    T.MultiplyAdd(lanes.Imaginary, term.Imaginary, modes[eta].Imaginary));
            }
        }
    }
}

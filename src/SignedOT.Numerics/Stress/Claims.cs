using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Stress;

/// <summary>
/// The members' claims on the debtors, multiplied into many scenarios at once. Each place has <see cref="Scenarios"/> numbers,
/// which are three vectors, and a tile of places fills the registers.
/// </summary>
internal abstract unsafe class Claims(int places)
{
    public const int Tile = 4;

    protected const int Width = 3;

    public static int Scenarios
    {
        [MethodImpl(Kernel.Inline)]
        get => Width * Lanes.Count;
    }

    public int Tiles { get; } = TilesFor(places);

    public static int TilesFor(int places) => (places + Tile - 1) / Tile;

    /// <summary>product = one tile's rows of X, times the debtors' values. Where a debtor is not live, its values must be zero.</summary>
    public abstract void Multiply(int tile, void* values, bool[] live, void* product);
}

/// <summary>Every cell, with a tile's rows interleaved so that the product reads memory in order.</summary>
internal sealed unsafe class DenseClaims : Claims
{
    private readonly double* _cells;
    private readonly int _debtors;

    public DenseClaims(Exposures exposures, Scratch scratch) : base(exposures.Entities.Length)
    {
        _debtors = exposures.Debtors;
        _cells = scratch.Pointer<double>(Tiles * Tile * _debtors);
        var buffer = new double[exposures.Count];
        for (var place = 0; place < Tiles * Tile; place++)
        {
            var row = place < exposures.Entities.Length ? exposures.ClaimsOf(place, buffer) : new double[_debtors];
            var cells = _cells + ((long)(place / Tile) * Tile * _debtors) + (place % Tile);
            for (var debtor = 0; debtor < row.Length; debtor++)
            {
                cells[debtor * Tile] = row[debtor];
            }
        }
    }

    public override void Multiply(int tile, void* values, bool[] live, void* product)
    {
        if (Lanes.AreWide)
        {
            Multiply(tile, (Wide*)values, live, (Wide*)product);
        }
        else
        {
            Multiply(tile, (Portable*)values, live, (Portable*)product);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Multiply<T>(int tile, T* values, bool[] live, T* product) where T : unmanaged, ILanes<T>
    {
        T a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        T c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        var cells = _cells + ((long)tile * Tile * _debtors);
        foreach (var isLive in live.AsSpan(0, _debtors))
        {
            if (isLive)
            {
                T v0 = values[0], v1 = values[1], v2 = values[2], x = T.Of(cells[0]);
                a0 = T.MultiplyAdd(x, v0, a0);
                a1 = T.MultiplyAdd(x, v1, a1);
                a2 = T.MultiplyAdd(x, v2, a2);
                x = T.Of(cells[1]);
                b0 = T.MultiplyAdd(x, v0, b0);
                b1 = T.MultiplyAdd(x, v1, b1);
                b2 = T.MultiplyAdd(x, v2, b2);
                x = T.Of(cells[2]);
                c0 = T.MultiplyAdd(x, v0, c0);
                c1 = T.MultiplyAdd(x, v1, c1);
                c2 = T.MultiplyAdd(x, v2, c2);
                x = T.Of(cells[3]);
                d0 = T.MultiplyAdd(x, v0, d0);
                d1 = T.MultiplyAdd(x, v1, d1);
                d2 = T.MultiplyAdd(x, v2, d2);
            }

            cells += Tile;
            values += Width;
        }

        (product[0], product[1], product[2], product[3], product[4], product[5]) = (a0, a1, a2, b0, b1, b2);
        (product[6], product[7], product[8], product[9], product[10], product[11]) = (c0, c1, c2, d0, d1, d2);
    }
}

/// <summary>The links alone, row by row.</summary>
internal sealed unsafe class SparseClaims : Claims
{
    private readonly int[] _starts;
    private readonly int[] _offsets;
    private readonly double[] _amounts;

    public SparseClaims(Exposures exposures) : base(exposures.Entities.Length)
    {
        (_starts, _offsets, _amounts) = (new int[(Tiles * Tile) + 1], new int[exposures.Links], new double[exposures.Links]);
        var (buffer, link) = (new double[exposures.Count], 0);
        for (var place = 0; place < Tiles * Tile; place++)
        {
            var row = place < exposures.Entities.Length ? exposures.ClaimsOf(place, buffer) : [];
            for (var debtor = 0; debtor < row.Length; debtor++)
            {
                if (row[debtor] > 0)
                {
                    (_offsets[link], _amounts[link]) = (debtor * Width, row[debtor]);
                    link++;
                }
            }

            _starts[place + 1] = link;
        }
    }

    public override void Multiply(int tile, void* values, bool[] live, void* product)
    {
        if (Lanes.AreWide)
        {
            Multiply(tile, (Wide*)values, (Wide*)product);
        }
        else
        {
            Multiply(tile, (Portable*)values, (Portable*)product);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Multiply<T>(int tile, T* values, T* product) where T : unmanaged, ILanes<T>
    {
        var (starts, offsets, amounts) = (_starts, _offsets, _amounts);
        for (var place = tile * Tile; place < (tile + 1) * Tile; place++, product += Width)
        {
            T a = default, b = default, c = default;
            for (int link = starts[place], end = starts[place + 1]; link < end; link++)
            {
                var debtor = values + offsets[link];
                var amount = T.Of(amounts[link]);
                a = T.MultiplyAdd(amount, debtor[0], a);
                b = T.MultiplyAdd(amount, debtor[1], b);
                c = T.MultiplyAdd(amount, debtor[2], c);
            }

            (product[0], product[1], product[2]) = (a, b, c);
        }
    }
}

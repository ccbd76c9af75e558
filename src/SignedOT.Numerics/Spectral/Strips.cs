using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// A matrix between the passes of a round trip, cut into strips one packet wide. A strip is contiguous, so the pass down the
/// columns reads memory in order and stays in cache.
/// </summary>
internal readonly unsafe struct Strips
{
    private readonly Packets _start;
    private readonly int _stride;

    public Strips(int rows, int columns, Scratch scratch)
    {
        // The spare tile keeps strips of a power-of-two length from all falling into the same cache sets.
        _stride = Packets.RoundUp(rows) + Packets.Width;
        Count = Packets.RoundUp(columns) / Packets.Width;
        _start = Packets.In(scratch, _stride * Count);

        // Rows travel in pairs as complex numbers, so whatever lay in the spare ones would leak into their partners.
        for (var strip = 0; strip < Count; strip++)
        {
            (this[strip] + rows).Numbers(Packets.RoundUp(rows) - rows).Clear();
        }
    }

    public int Count { get; }

    public Packets this[int strip] => _start + ((nint)strip * _stride);

    /// <summary>The rows from <paramref name="top"/> that fill one packet's lanes, across every strip.</summary>
    public Tiles Rows(int top) => new((_start + top).Start, Packets.Width, (nint)_stride * Packets.Width);
}

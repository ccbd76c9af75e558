using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// A matrix between the two passes of a transform, cut into strips one packet wide. A strip is contiguous, so the pass down the
/// columns reads memory in order and stays in cache.
/// </summary>
internal readonly unsafe struct Strips
{
    private readonly Packet* _start;
    private readonly int _stride;

    public Strips(int rows, int columns, Scratch scratch)
    {
        // The spare tile keeps strips of a power-of-two length from all falling into the same cache sets.
        _stride = Packet.RoundUp(rows) + Packet.Width;
        Count = Packet.RoundUp(columns) / Packet.Width;
        _start = scratch.Pointer<Packet>(_stride * Count);

        // Rows travel in pairs as complex numbers, so whatever lay in the spare ones would leak into their partners.
        for (var strip = 0; strip < Count; strip++)
        {
            new Span<Packet>(this[strip], Packet.RoundUp(rows))[rows..].Clear();
        }
    }

    public int Count { get; }

    public Packet* this[int strip] => _start + ((nint)strip * _stride);

    /// <summary>The rows from <paramref name="top"/> that fill one packet's lanes, across every strip.</summary>
    public Tiles Rows(int top) => new((double*)(_start + top), Packet.Width, (nint)_stride * Packet.Width);
}

using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace SignedOT.Reporting.Formats;

/// <summary>Rows as UTF-8, in a pooled buffer. Each cell is followed by a comma, and the row's last comma becomes its line end.</summary>
internal sealed class CsvRows : Rows
{
    private const int LongestNumber = 32;
    private const int RecentBits = 9;

    // Where recent numbers were written, by a hash of their bits. Copying one is far quicker than finding its shortest digits,
    // and a sweep repeats many: whatever the cost does not move is the same at every epsilon.
    private readonly (double Value, int Start, int Length)[] _recent = new (double, int, int)[1 << RecentBits];

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
    private int _length;

    public override Rows Add(Cell cell) => Add(cell.Csv);

    public override Rows Number(double value)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return Add(value == 0 ? "0"u8 : ""u8);
        }

        ref var recent = ref _recent[(BitConverter.DoubleToUInt64Bits(value) * 0x9E3779B97F4A7C15) >> (64 - RecentBits)];
        if (recent.Value == value)
        {
            // Room first, because growing gives the old buffer back to the pool.
            var room = Room(recent.Length);
            _buffer.AsSpan(recent.Start, recent.Length).CopyTo(room);
            return Advance(recent.Length);
        }

        value.TryFormat(Room(LongestNumber), out var written, default, NumberFormatInfo.InvariantInfo);
        recent = (value, _length, written);
        return Advance(written);
    }

    public override Rows Integer(long? value)
    {
        var written = 0;
        value?.TryFormat(Room(LongestNumber), out written, default, NumberFormatInfo.InvariantInfo);
        return value is null ? Blank() : Advance(written);
    }

    public override Rows Flag(bool? value) => value is { } flag ? Add(flag ? "true"u8 : "false"u8) : Blank();

    public override Rows Blank() => Add(""u8);

    public override void End() => _buffer[_length - 1] = (byte)'\n';

    /// <summary>Ends the life of these rows.</summary>
    public void MoveTo(Stream stream)
    {
        stream.Write(_buffer, 0, _length);
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CsvRows Add(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Room(text.Length));
        return Advance(text.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (_length + bytes >= _buffer.Length)
        {
            Grow(bytes);
        }

        return _buffer.AsSpan(_length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CsvRows Advance(int bytes)
    {
        _buffer[_length + bytes] = (byte)',';
        _length += bytes + 1;
        return this;
    }

    private void Grow(int bytes)
    {
        var larger = ArrayPool<byte>.Shared.Rent(2 * (_length + bytes));
        _buffer.AsSpan(0, _length).CopyTo(larger);
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = larger;
    }
}

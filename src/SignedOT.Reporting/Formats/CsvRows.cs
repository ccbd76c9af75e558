using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace SignedOT.Reporting.Formats;

/// <summary>Rows as UTF-8, in a pooled buffer. Each cell is followed by a comma, and the row's last comma becomes its line end.</summary>
/// <remarks>An export is often over before the runtime would get round to optimising these methods, hence the attributes.</remarks>
internal sealed class CsvRows : Rows
{
    private const int LongestNumber = 32;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
    private int _length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Rows Add(Cell cell) => Add(cell.Csv);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Rows Number(double value)
    {
        if (value == 0)
        {
            return Add("0"u8);
        }

        return double.IsFinite(value) ? Format(value) : Blank();
    }

    public override Rows Integer(long? value) => value is { } number ? Format(number) : Blank();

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
    private CsvRows Format<T>(T value) where T : IUtf8SpanFormattable
    {
        value.TryFormat(Room(LongestNumber), out var written, default, NumberFormatInfo.InvariantInfo);
        return Advance(written);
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

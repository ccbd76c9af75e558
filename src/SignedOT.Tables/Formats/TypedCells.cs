using System.Buffers;
using System.Globalization;
using System.Text;

namespace SignedOT.Tables.Formats;

/// <summary>Collects the cells of a format that has types into a <see cref="Grid"/>, so that one reader serves every format.</summary>
internal sealed class TypedCells(Allowance allowance)
{
    private readonly ArrayBufferWriter<byte> _text = new();
    private int _owedSeparators;

    public MergedNumbers Merged { get; } = new();

    public void Add(object? value)
    {
        if (value is not (null or ""))
        {
            _text.GetSpan(_owedSeparators)[.._owedSeparators].Fill((byte)',');
            _text.Advance(_owedSeparators);
            _owedSeparators = 0;
            Encoding.UTF8.GetBytes(Render(value), _text);
            Allowance.Check(_text.WrittenCount);
        }

        _owedSeparators++;
    }

    public void EndRow()
    {
        _owedSeparators = 0;
        _text.Write("\n"u8);
        allowance.Expect(_text.WrittenCount);
    }

    public Grid ToGrid()
    {
        allowance.Spend(_text.WrittenCount);
        return new Grid(TextDecoding.AsSegment(_text.WrittenMemory), (byte)',', isTyped: true) { Merged = Merged };
    }

    private static string Render(object value) => value switch
    {
        double or float or decimal or long or int or short or sbyte or ulong or uint or ushort or byte =>
            ((IFormattable)value).ToString(null, CultureInfo.InvariantCulture),
        DateTime time => Render(time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture)),
        DateTimeOffset time => Render(time.DateTime),
        DateOnly date => Render(date.ToDateTime(TimeOnly.MinValue)),
        _ => $"\"{Convert.ToString(value, CultureInfo.InvariantCulture)?.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
    };
}

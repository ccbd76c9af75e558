using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Formats;

/// <summary>
/// A file cut into rows of cells, each a span of its UTF-8 text. Rows may be ragged, as titles and notes make them. General CSV readers
/// want one width and make a string of each cell, which costs more than all the rest of planning.
/// </summary>
internal sealed class Grid
{
    private const int MostCells = 300_000_000;

    private readonly byte[] _text;

    // Where each cell starts. A row has one entry more than it has cells, so a cell ends one byte before the next entry.
    private readonly int[] _starts;
    private readonly int[] _firstStartOfRow;
    private readonly int[] _lines;

    /// <param name="text">UTF-8, quoted as RFC 4180 has it.</param>
    /// <param name="separator">What stands between cells.</param>
    /// <param name="isTyped">The text renders a spreadsheet or a Parquet file, and a cell without quotes held a true number.</param>
    public Grid(ArraySegment<byte> text, byte separator, bool isTyped = false)
    {
        (_text, Separator, IsTyped) = (text.Array ?? [], separator, isTyped);
        var span = text.AsSpan();
        var lines = 1L + span.Count((byte)'\n') + span.Count((byte)'\r') - span.Count("\r\n"u8);
        var starts = span.Count(separator) + (2 * lines);
        if (starts > MostCells)
        {
            throw new UnreadableFileException($"The table has more than {Phrase.Whole(MostCells)} cells, which is the limit.");
        }

        _starts = LargeArrays.Allocate<int>((int)starts);
        _firstStartOfRow = new int[lines + 1];
        _lines = new int[lines];
        Split(text.Offset, text.Offset + text.Count);
    }

    // Other cells of the same text. Each row is given as the starts of its cells, and then its end.
    private Grid(Grid whole, IEnumerable<(int Line, int[] Starts)> rows)
    {
        (_text, Separator, IsTyped, UtcColumns) = (whole._text, whole.Separator, whole.IsTyped, whole.UtcColumns);
        var (starts, firsts, lines) = (new List<int>(), new List<int> { 0 }, new List<int>());
        foreach (var row in rows)
        {
            starts.AddRange(row.Starts);
            firsts.Add(starts.Count);
            lines.Add(row.Line);
        }

        (_starts, _firstStartOfRow, _lines, Rows) = ([.. starts], [.. firsts], [.. lines], lines.Count);
        UnclosedQuoteLine = lines.Contains(whole.UnclosedQuoteLine) ? whole.UnclosedQuoteLine : 0;
    }

    public byte Separator { get; }

    public bool IsTyped { get; }

    /// <summary>The headers of the columns whose times are in UTC, each with the zone that the file notes for it.</summary>
    public Dictionary<string, string?> UtcColumns { get; } = [];

    public MergedNumbers Merged { get; init; } = new();

    /// <summary>Rows without any text are not counted.</summary>
    public int Rows { get; private set; }

    public int Cells => _firstStartOfRow[Rows] - Rows;

    /// <summary>The first line with a quote that is never closed, or zero.</summary>
    public int UnclosedQuoteLine { get; private set; }

    /// <summary>A cell without its quotes, spaces inside them kept. Empty beyond the end of its row.</summary>
    public ReadOnlySpan<byte> this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var cell = Raw(row, column);
            return !cell.IsEmpty && cell[0] is (byte)'"' or (byte)' ' ? Unquoted(cell) : cell;
        }
    }

    public int Line(int row) => _lines[row];

    public int Width(int row) => _firstStartOfRow[row + 1] - _firstStartOfRow[row] - 1;

    /// <summary>The width without any blank cells at the row's end.</summary>
    public int FilledWidth(int row)
    {
        var width = Width(row);
        while (width > 0 && IsBlank(row, width - 1))
        {
            width--;
        }

        return width;
    }

    public bool IsBlank(int row, int column) => this[row, column].IndexOfAnyExcept((byte)' ', (byte)'\t') < 0;

    public bool IsQuoted(int row, int column) => this[row, column].Length < Raw(row, column).Length;

    public bool IsTrueNumber(int row, int column) => IsTyped && !IsQuoted(row, column);

    /// <summary>A cell as it was typed, with any space around it.</summary>
    public string Spelling(int row, int column)
    {
        var text = Encoding.UTF8.GetString(this[row, column]);
        return IsQuoted(row, column) ? text.Replace("\"\"", "\"", StringComparison.Ordinal) : text;
    }

    public string Text(int row, int column) => Label.Clean(Spelling(row, column));

    /// <summary>As <see cref="Text"/> in a column of labels, where a number that is merged over several rows holds for each.</summary>
    public string LabelText(int row, int column) => (IsBlank(row, column) ? Merged.At(Line(row), column) : null) ?? Text(row, column);

    /// <summary>The cells within a range. Lines keep their numbers.</summary>
    public Grid Cut(CellRange range)
    {
        var first = Array.BinarySearch(_lines, 0, Rows, range.FirstLine) is var at && at < 0 ? ~at : at;
        return new Grid(this,
            from row in Enumerable.Range(first, Rows - first).TakeWhile(row => Line(row) <= range.LastLine)
            let end = Math.Min(Width(row), range.LastColumn + 1)
            where Enumerable.Range(range.FirstColumn, Math.Max(0, end - range.FirstColumn)).Any(column => !IsBlank(row, column))
            select (Line(row), Starts(row)[range.FirstColumn..(end + 1)].ToArray()))
        {
            Merged = Merged.Skip(range.FirstColumn),
        };
    }

    /// <summary>With a column for each part of a first cell such as Eurostat's <c>freq,unit,geo\TIME_PERIOD</c>, if it has those.</summary>
    public Grid Unpacked()
    {
        var commas = Rows > 1 && Separator != ',' && !IsQuoted(0, 0) ? this[0, 0].Count((byte)',') : 0;
        var isPacked = commas > 0 && Width(0) > 1 && (this[0, 0].Contains((byte)'\\') || !this[0, 0].Contains((byte)' '))
            && Enumerable.Range(1, Rows - 1).All(row => Width(row) == 1 || (!IsQuoted(row, 0) && this[row, 0].Count((byte)',') == commas));
        return !isPacked ? this : new Grid(this, Enumerable.Range(0, Rows).Select(row =>
        {
            var parts = new List<int>();
            foreach (var part in Raw(row, 0).Split((byte)','))
            {
                parts.Add(Starts(row)[0] + part.Start.Value);
            }

            return (Line(row), Width(row) == 1 ? Starts(row).ToArray() : [.. parts, .. Starts(row)[1..]]);
        }));
    }

    private ReadOnlySpan<int> Starts(int row) => _starts.AsSpan(_firstStartOfRow[row].._firstStartOfRow[row + 1]);

    private static ReadOnlySpan<byte> Unquoted(ReadOnlySpan<byte> cell) =>
        cell.Trim((byte)' ') is [(byte)'"', .. var inside, (byte)'"'] ? inside : cell;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Raw(int row, int column)
    {
        var at = _firstStartOfRow[row] + column;
        return at + 1 < _firstStartOfRow[row + 1] ? new ReadOnlySpan<byte>(_text, _starts[at], _starts[at + 1] - _starts[at] - 1) : default;
    }

    // Cells are too short for IndexOfAny to repay its call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfCell(byte[] text, int at, int end, byte separator)
    {
        for (; at + Vector128<byte>.Count <= end; at += Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(text, at);
            var ends = Vector128.Equals(bytes, Vector128.Create(separator))
                | Vector128.Equals(bytes, Vector128.Create((byte)'\n')) | Vector128.Equals(bytes, Vector128.Create((byte)'\r'));
            if (ends.ExtractMostSignificantBits() is not 0 and var found)
            {
                return at + BitOperations.TrailingZeroCount(found);
            }
        }

        while (at < end && text[at] is var next && next != separator && next != '\n' && next != '\r')
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int at, int end)
    {
        var (text, starts, separator, count, line) = (_text, _starts, Separator, 0, 1);
        for (; at < end; line++)
        {
            _lines[Rows] = line;
            do
            {
                starts[count++] = at;
                while (at < end && text[at] == ' ')
                {
                    at++;
                }

                if (at < end && text[at] == '"')
                {
                    at = SkipQuoted(at, end, line, out var breaks);
                    line += breaks;
                }

                at = EndOfCell(text, at, end, separator);
            }
            while (at++ < end && text[at - 1] == separator);

            starts[count++] = at;
            at += at < end && text[at - 1] == '\r' && text[at] == '\n' ? 1 : 0;
            _firstStartOfRow[Rows + 1] = count;
            var opening = text[starts[_firstStartOfRow[Rows]]];
            if ((opening > '"' && opening != separator) || FilledWidth(Rows) > 0)
            {
                Rows++;
            }
            else
            {
                count = _firstStartOfRow[Rows];
            }
        }
    }

    /// <returns>Where the cell goes on after its quoted part.</returns>
    private int SkipQuoted(int opening, int end, int line, out int breaks)
    {
        var rest = _text.AsSpan(opening + 1, end - opening - 1);
        var length = 0;
        while (rest[length..].IndexOf((byte)'"') is >= 0 and var next)
        {
            length += next;
            var after = rest[(length + 1)..];
            if (after is [(byte)'"', ..])
            {
                length += 2;
                continue;
            }

            breaks = IsTyped || !rest[..length].ContainsAny((byte)'\n', (byte)'\r') ? 0 : TextDecoding.LineAt(rest, length) - 1;

            // A quote that opens on one line and seems to close in the middle of a later cell is a stray one, and would swallow rows.
            if (breaks == 0 || after.TrimStart((byte)' ') is not [var follower, ..] || follower == Separator || follower is 10 or 13)
            {
                return opening + length + 2;
            }

            break;
        }

        UnclosedQuoteLine = UnclosedQuoteLine == 0 ? line : UnclosedQuoteLine;
        breaks = 0;
        return opening + 1;
    }
}

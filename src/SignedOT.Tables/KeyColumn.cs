using System.Runtime.CompilerServices;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables;

/// <summary>
/// One of the labels that a table's values are filed under. It runs down the rows, or across the header as a matrix's columns and a wide
/// panel's periods do. Each spelling is held once, numbered in the order that it first appears.
/// </summary>
internal sealed class KeyColumn
{
    private readonly int[] _ids;
    private readonly List<string> _spellings = [];
    private readonly List<string> _labels = [];
    private readonly List<int> _firstLines = [];

    private KeyColumn(int length, bool isAcross) => (_ids, IsAcross) = (new int[length], isAcross);

    public bool IsAcross { get; }

    /// <summary>As typed, with any space around them.</summary>
    public IReadOnlyList<string> Spellings => _spellings;

    public IReadOnlyList<string> Labels => _labels;

    public IReadOnlyList<int> FirstLines => _firstLines;

    /// <summary>Which spelling a value is filed under.</summary>
    public int this[int row, int column] => _ids[IsAcross ? column : row];

    /// <summary>The spelling at a row, or at a column where the key runs across.</summary>
    public int this[int position] => _ids[position];

    public static KeyColumn Across(IReadOnlyList<string> spellings, int line) => Of(spellings, _ => line, isAcross: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static KeyColumn Down(Grid grid, int[] rows, int column)
    {
        if (grid.Merged.AreIn(column))
        {
            return WithMerged(grid, rows, column);
        }

        var key = new KeyColumn(rows.Length, isAcross: false);
        var known = new List<byte[]>();
        var ids = new Dictionary<byte[], int>(new BytesComparer()).GetAlternateLookup<ReadOnlySpan<byte>>();
        var id = 0;
        for (var k = 0; k < rows.Length; k++)
        {
            // In a sorted file a label is the one above it, or the next in turn.
            var cell = grid[rows[k], column];
            if (id + 1 < known.Count && cell.SequenceEqual(known[id + 1]))
            {
                id++;
            }
            else if ((k == 0 || !cell.SequenceEqual(known[id])) && !ids.TryGetValue(cell, out id))
            {
                known.Add(cell.ToArray());
                ids.Dictionary[known[^1]] = id = key.Add(grid.Spelling(rows[k], column), grid.Line(rows[k]));
            }

            key._ids[k] = id;
        }

        return key;
    }

    /// <summary>A label in several columns. Each but the last names a group, and may be written on the group's first row only.</summary>
    public static KeyColumn Down(Grid grid, int[] rows, int[] columns, string joiner)
    {
        var key = Down(grid, rows, columns[^1]);
        for (var part = columns.Length - 2; part >= 0; part--)
        {
            var group = Down(grid, rows, columns[part]);
            for (var k = 1; k < rows.Length; k++)
            {
                group._ids[k] = group._labels[group._ids[k]] == "" && key._labels[key._ids[k]] != "" ? group._ids[k - 1] : group._ids[k];
            }

            key = Joined(group, key, (whole, piece) => whole == "" || piece == "" ? whole + piece : whole + joiner + piece);
        }

        return key;
    }

    /// <summary>The keys of several tables, one under another, with a row for each of their cells.</summary>
    public static KeyColumn Stacked(IReadOnlyList<Table> tables, Func<Table, KeyColumn> keyOf)
    {
        var key = new KeyColumn(tables.Sum(table => table.Values.Length), isAcross: false);
        var (ids, next) = (new Dictionary<string, int>(), 0);
        foreach (var table in tables)
        {
            var own = keyOf(table);
            var shared = own._spellings
                .Select((spelling, id) => ids.TryGetValue(spelling, out var at) ? at
                    : ids[spelling] = key.Add(spelling, own._firstLines[id]))
                .ToArray();
            for (var cell = 0; cell < table.Values.Length; cell++)
            {
                key._ids[next++] = shared[table.Id(own, cell)];
            }
        }

        return key;
    }

    /// <summary>One key out of two that run down the same rows.</summary>
    public static KeyColumn Joined(KeyColumn first, KeyColumn second, Func<string, string, string> join)
    {
        var key = new KeyColumn(first._ids.Length, isAcross: false);
        var ids = new Dictionary<(int, int), int>();
        for (var k = 0; k < key._ids.Length; k++)
        {
            var (a, b) = (first._ids[k], second._ids[k]);
            key._ids[k] = ids.TryGetValue((a, b), out var id)
                ? id
                : ids[(a, b)] = key.Add(join(first._labels[a], second._labels[b]), Math.Max(first._firstLines[a], second._firstLines[b]));
        }

        return key;
    }

    public KeyColumn Relabelled(Func<int, string> label)
    {
        var key = new KeyColumn(_ids.Length, IsAcross);
        _ids.CopyTo(key._ids, 0);
        for (var id = 0; id < _labels.Count; id++)
        {
            key.Add(label(id), _firstLines[id]);
        }

        return key;
    }

    private static KeyColumn WithMerged(Grid grid, int[] rows, int column) => Of(
        Array.ConvertAll(rows, row => grid.IsBlank(row, column) ? grid.LabelText(row, column) : grid.Spelling(row, column)),
        k => grid.Line(rows[k]), isAcross: false);

    private static KeyColumn Of(IReadOnlyList<string> spellings, Func<int, int> lineOf, bool isAcross)
    {
        var key = new KeyColumn(spellings.Count, isAcross);
        var ids = new Dictionary<string, int>();
        for (var k = 0; k < spellings.Count; k++)
        {
            key._ids[k] = ids.TryGetValue(spellings[k], out var id) ? id : ids[spellings[k]] = key.Add(spellings[k], lineOf(k));
        }

        return key;
    }

    private int Add(string spelling, int line)
    {
        _spellings.Add(spelling);
        _labels.Add(Label.Clean(spelling));
        _firstLines.Add(line);
        return _labels.Count - 1;
    }

    private sealed class BytesComparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = new HashCode();
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }

        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
    }
}

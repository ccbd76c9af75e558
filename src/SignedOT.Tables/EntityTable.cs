using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>The entities file: a row for each entity. A column is read only when the study needs it.</summary>
internal sealed class EntityTable
{
    private readonly Header _header;
    private readonly int[] _rows;

    private EntityTable(TableSource source, Header header, int[] rows, KeyColumn entities) =>
        (Source, _header, _rows, Entities) = (source, header, rows, entities);

    public TableSource Source { get; }

    /// <summary>No label comes twice, so label k is on row k.</summary>
    public KeyColumn Entities { get; }

    /// <returns>Null after a problem.</returns>
    public static EntityTable? Read(ReadOnlyMemory<byte> content, TableSource source, Findings findings)
    {
        var problems = findings.ProblemCount;
        if (LayoutSearch.Find(content, source, TableShape.Entities, findings) is not { } layout)
        {
            return null;
        }

        var (rows, keys) = new DataRows(layout, source, findings).Read();
        var table = new EntityTable(source, layout.Header, rows, keys[Role.Entity]);
        var seen = new Dictionary<string, int>();
        for (var row = 0; row < rows.Length; row++)
        {
            if (!seen.TryAdd(Label.Key(table.LabelOf(row)), row) && seen[Label.Key(table.LabelOf(row))] is var earlier)
            {
                findings.Problem(table.PlaceOf(row), $"{Phrase.Quote(table.LabelOf(row))} is also on line {table.PlaceOf(earlier).Line}, "
                    + $"as {Phrase.Quote(table.LabelOf(earlier))}. Each entity has one row.");
            }
        }

        return findings.ProblemCount == problems ? table : null;
    }

    public string LabelOf(int row) => Entities.Labels[Entities[row]];

    public Place PlaceOf(int row) => new(Source.Name, _header.Grid.Line(_rows[row]));

    public bool Has(Role role) => _header.Find(role) >= 0;

    /// <summary>A column of numbers that the table has, with NaN for a blank.</summary>
    public double[] Numbers(Role role, Findings findings)
    {
        _header.RefuseDoubt(role, findings);
        return new NumberColumns(_header.Grid, _rows, [_header.Find(role)], _header.Names, Source.Name, findings)
            .Read(Source.Decimal, asOneBlock: false);
    }

    /// <returns>A column as text, or null after a problem.</returns>
    public string[]? Attribute(string name, Place namedAt, Findings findings)
    {
        if (_header.Named(name) is [var column, ..])
        {
            return Array.ConvertAll(_rows, row => _header.Grid.Text(row, column));
        }

        findings.Problem(namedAt, $"{Source.Name} has no column {Phrase.Quote(name)}.{_header.Offer(name)}");
        return null;
    }
}

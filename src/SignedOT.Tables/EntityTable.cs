using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>The entities file: a row for each entity, or for each entity and period. A column is read only when it is needed.</summary>
internal sealed class EntityTable
{
    private readonly Header _header;
    private readonly int[] _rows;

    private EntityTable(TableSource source, Header header, int[] rows, KeyColumn entities) =>
        (Source, _header, _rows, Entities) = (source, header, rows, entities);

    public TableSource Source { get; }

    public KeyColumn Entities { get; }

    public int Rows => _rows.Length;

    /// <summary>The period of each row. Null where each entity has one row, which holds at every date.</summary>
    public LabelledPeriod[]? Periods { get; private set; }

    /// <returns>Null after a problem.</returns>
    public static EntityTable? Read(IReadOnlyList<TableFile> files, TableSource source, Allowance allowance, Findings findings)
    {
        var problems = findings.ProblemCount;
        if (TableSearch.Find(files, source, TableShape.Entities, allowance, findings) is not [var layout])
        {
            return null;
        }

        var (rows, keys, _) = new DataRows(layout, findings).Read();
        var table = new EntityTable(source, layout.Header, rows, keys[Role.Entity]);
        table.ReadPeriods(findings);
        var (seen, isReadable) = (new Dictionary<(string, Period?), int>(), findings.ProblemCount == problems);
        for (var row = 0; row < rows.Length && isReadable; row++)
        {
            var key = (Label.Key(table.LabelOf(row)), table.Periods?[row].Period);
            if (!seen.TryAdd(key, row) && seen[key] is var earlier)
            {
                findings.Problem(table.PlaceOf(row), $"{Phrase.Quote(table.LabelOf(row))} is also on line {table.PlaceOf(earlier).Line}, "
                    + $"as {Phrase.Quote(table.LabelOf(earlier))}. Each entity has one row, or one for each value of a column 'period'.");
            }
        }

        return findings.ProblemCount == problems ? table : null;
    }

    public string LabelOf(int row) => Entities.Labels[Entities[row]];

    public Place PlaceOf(int row) => new(Source.Name, _header.Grid.Line(_rows[row]));

    public bool Has(Role role) => _header.Find(role) >= 0;

    /// <summary>Whether it has the header that the user gives for a role, and a use for it.</summary>
    public bool Heeds(Role role) => (role == Role.Entity || role == Role.Period || role == Role.Size || role == Role.Capital
            || role == Role.ExternalLiabilities)
        && Source.Columns.TryGetValue(role.Name, out var name) && _header.Named(name).Count > 0;

    /// <summary>A column of numbers that the table has, with NaN for a blank.</summary>
    public double[] Numbers(Role role, Findings findings)
    {
        _header.RefuseDoubt(role, findings);
        return new NumberColumns(_header.Grid, _rows, [_header.Find(role)], _header.Names, Source, findings)
            .Scan(asOneBlock: false).Settle([]);
    }

    /// <returns>A column as text, or null where there is none of that name.</returns>
    public string[]? Texts(string name) =>
        _header.Named(name) is [var column, ..] ? Array.ConvertAll(_rows, row => _header.Grid.LabelText(row, column)) : null;

    /// <returns>A column as text, or null after a problem.</returns>
    public string[]? Attribute(string name, Place namedAt, Findings findings)
    {
        if (Texts(name) is { } texts)
        {
            return texts;
        }

        findings.Problem(namedAt, $"{Source.Name} has no column {Phrase.Quote(name)}.{_header.Offer(name)}");
        return null;
    }

    // Where no entity comes twice, a column of years may as well say when each was founded.
    private void ReadPeriods(Findings findings)
    {
        if (_header.Find(Role.Period) is not (>= 0 and var column))
        {
            return;
        }

        if (Entities.Labels.DistinctBy(Label.Key).Count() == Rows)
        {
            findings.Note($"{Source.Name}: each entity has one row, which holds at every date, whatever the column "
                + $"{Phrase.Quote(_header.Names[column])} says.");
            return;
        }

        var key = TableReader.SplitPeriod(_header, column, _rows)
            ?? TableReader.Localized(_header, column, KeyColumn.Down(_header.Grid, _rows, column), findings);
        foreach (var row in Enumerable.Range(0, Rows).Where(row => key.Labels[key[row]] == ""))
        {
            findings.Problem(
                PlaceOf(row), $"{Phrase.Quote(LabelOf(row))} has nothing in the column {Phrase.Quote(_header.Names[column])}. Fill it in.");
        }

        var periods = PeriodColumn.Read(key, Source.Dates, Source.Name, findings);
        Periods = periods is null ? null : [.. Enumerable.Range(0, Rows).Select(row => periods[key[row]])];
    }
}

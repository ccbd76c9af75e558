using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Studies.Settings;

/// <summary>A table that the study reads, and what it must hold.</summary>
internal sealed record TableRequest(TableSource Source, TableShape Shape)
{
    /// <summary>Paths, patterns of paths and datasets, as typed.</summary>
    public required IReadOnlyList<string> Files { get; init; }
}

/// <summary>
/// Reads the keys that name a table: a path, a pattern or a list of them, or a mapping with <c>file</c> and settings that replace
/// those under <c>data</c>.
/// </summary>
internal sealed class TableKeys(Section data)
{
    private readonly TableSource _defaults = Options(data, new TableSource("", data.Place));
    private readonly List<TableRequest> _requests = [];

    /// <summary>Every table that has been named so far.</summary>
    public IReadOnlyList<TableRequest> Requests => _requests;

    /// <param name="owner">The mapping that has the key.</param>
    /// <param name="key">The key.</param>
    /// <param name="shape">What the table must hold.</param>
    /// <param name="isMain">It has the totals or the flows, which <c>sheet</c>, <c>columns</c> and <c>where</c> describe.</param>
    public TableRequest? Read(Section owner, string key, TableShape shape, bool isMain = false)
    {
        if (owner.Take(key) is not { } value)
        {
            return null;
        }

        var source = isMain ? _defaults : _defaults with
        {
            Member = null,
            Sheet = null,
            Range = null,
            Direction = Direction.Auto,
            ColumnsAreInherited = true,
            WhereIsInherited = true,
        };
        List<string>? names;
        if (value.Entries is null)
        {
            names = Names(owner, key, value);
        }
        else
        {
            var own = owner.Record(key, owner.Open(value, key));
            own.Require("file", "It names the table.");
            names = own.Take("file") is { } file ? Names(own, "file", file) : null;
            source = Options(own, source);
            own.Close();
        }

        if (names is not null && (names.Count == 0 || names.Exists(name => name is "" or StudyBundle.DatasetPrefix)))
        {
            owner.Problem(key, "must name a file, or a dataset as dataset:NAME.");
            return null;
        }

        if (source.Direction != Direction.Auto && shape.Second != Role.To)
        {
            owner.Problem(
                key, "has no flows that 'direction' could turn. To swap two totals, name them: 'columns: {out: HEADER, in: HEADER}'.");
        }

        if (names is null)
        {
            return null;
        }

        source = source with
        {
            Name = names.Count > 2 ? $"{names[0]} to {names[^1]}" : string.Join(" and ", names),
            NamedAt = value.Place,
            IsSeries = value.Items is not null || names.Count > 1 || names.Exists(TableFiles.IsPattern),
        };
        _requests.Add(new TableRequest(source, shape) { Files = names });
        return _requests[^1];
    }

    /// <returns>Null after a problem.</returns>
    private static List<string>? Names(Section section, string key, YamlValue value)
    {
        var names = (value.Items ?? [value]).Select(item => item.Text?.Trim() ?? section.AsText(item, key)).ToList();
        return names.Contains(null) ? null
            : value.Items is null ? [section.Record(key, names[0]!)]
            : section.Record<List<string>>(key, [.. names.OfType<string>()]);
    }

    // An entity's label may be in several columns, such as a region and a sector.
    private static string[] Headers(Section columns, Role role) =>
        (role == Role.Entity || role == Role.From || role == Role.To) && columns.Take(role.Name)?.Items is not null
            ? [.. columns.Texts(role.Name)!]
            : [columns.Text(role.Name) ?? ""];

    private static TableSource Options(Section section, TableSource source)
    {
        source = source with
        {
            Missing = (MissingPolicy)section.Choice("missing", (int)source.Missing, "refuse", "zero", "carry", "absent"),
            Decimal = (DecimalMark)section.Choice("decimal", (int)source.Decimal, "auto", "point", "comma"),
            Dates = (DateOrder)section.Choice("dates", (int)source.Dates, "auto", "day-first", "month-first"),
            Sheet = section.Text("sheet") ?? source.Sheet,
            Member = section.Text("member") ?? source.Member,
            MissingCodes = section.Texts("missing_codes") ?? source.MissingCodes,
            Direction = section.Take("direction") is { } direction
                ? (Direction)section.Choice(direction, "direction", 0, ["auto", "as-written", "reversed"])
                : source.Direction,
        };
        if (section.Text("range") is { } range && (source = source with { Range = CellRange.Parse(range) }).Range is null)
        {
            section.Problem("range", $"must be cells such as A9:D12, not {Phrase.Quote(range)}.");
        }

        if (section.Text("time_zone") is { } zone && ZonedTimes.Find((source = source with { TimeZone = zone }).TimeZone) is null)
        {
            section.Problem(
                "time_zone", $"must be a zone such as Europe/Berlin or UTC, or an offset such as +01:00, not {Phrase.Quote(zone)}.");
        }

        if (section.Text("encoding") is { } encoding)
        {
            source = source with { Encoding = encoding };
            if (TextDecoding.Find(encoding) is null)
            {
                section.Problem("encoding", $"must be a code page such as windows-1252, gbk or shift_jis, not {Phrase.Quote(encoding)}.");
            }
        }

        var columns = section.Child("columns");
        var headers = Role.All.Select(role => (role.Name, Headers: Headers(columns, role))).Where(role => role.Headers is [.., not ""])
            .ToList();
        columns.Close();
        if (section.Has("columns"))
        {
            source = source with
            {
                Columns = headers.ToDictionary(role => role.Name, role => role.Headers[^1]),
                Groups = headers.Where(role => role.Headers.Length > 1).ToDictionary(role => role.Name, role => role.Headers[..^1]),
                ColumnsAreInherited = false,
            };
        }

        var where = section.Child("where");
        var wanted = where.Keys.ToDictionary(
            header => header, IReadOnlyList<string> (header) => where.Texts(header) ?? where.Record<List<string>>(header, [""]));
        return section.Has("where") ? source with { Where = wanted, WhereIsInherited = false } : source;
    }
}

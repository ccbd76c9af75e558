using SignedOT.Protocol;
using SignedOT.Tables.Formats;

namespace SignedOT.Studies.Settings;

/// <summary>A table that the study reads, and what it must hold.</summary>
internal sealed record TableRequest(TableSource Source, TableShape Shape);

/// <summary>
/// Reads the keys that name a table: a path, or a mapping with <c>file</c> and settings that replace those under <c>data</c>.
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

        var source = isMain ? _defaults : _defaults with { Sheet = null, ColumnsAreInherited = true, WhereIsInherited = true };
        string? name;
        if (value.Entries is null)
        {
            name = owner.Record(key, value.Text?.Trim() ?? owner.AsText(value, key));
        }
        else
        {
            var own = owner.Record(key, owner.Open(value, key));
            own.Require("file", "It names the table.");
            name = own.Take("file") is { } file ? own.Record("file", file.Text?.Trim() ?? own.AsText(file, "file")) : null;
            source = Options(own, source);
            own.Close();
        }

        if (name is "" or StudyBundle.DatasetPrefix)
        {
            owner.Problem(key, "must name a file, or a dataset as dataset:NAME.");
        }

        if (name is null or "" or StudyBundle.DatasetPrefix)
        {
            return null;
        }

        _requests.Add(new TableRequest(source with { Name = name, NamedAt = value.Place }, shape));
        return _requests[^1];
    }

    private static TableSource Options(Section section, TableSource source)
    {
        source = source with
        {
            Missing = (MissingPolicy)section.Choice("missing", (int)source.Missing, "refuse", "zero", "carry", "absent"),
            Decimal = (DecimalMark)section.Choice("decimal", (int)source.Decimal, "auto", "point", "comma"),
            Dates = (DateOrder)section.Choice("dates", (int)source.Dates, "auto", "day-first", "month-first"),
            Sheet = section.Text("sheet") ?? source.Sheet,
        };
        if (section.Text("encoding") is { } encoding)
        {
            source = source with { Encoding = encoding };
            if (TextDecoding.Find(encoding) is null)
            {
                section.Problem("encoding", $"must be a code page such as windows-1252, gbk or shift_jis, not {Phrase.Quote(encoding)}.");
            }
        }

        var columns = section.Child("columns");
        var headers = Role.All.Select(role => (role.Name, Header: columns.Text(role.Name) ?? ""))
            .Where(column => column.Header != "").ToDictionary();
        columns.Close();
        if (section.Has("columns"))
        {
            source = source with { Columns = headers, ColumnsAreInherited = false };
        }

        var where = section.Child("where");
        var wanted = where.Keys.ToDictionary(
            header => header, IReadOnlyList<string> (header) => where.Texts(header) ?? where.Record<List<string>>(header, [""]));
        return section.Has("where") ? source with { Where = wanted, WhereIsInherited = false } : source;
    }
}

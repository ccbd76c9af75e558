namespace SignedOT.Studies.Settings;

internal enum BalancePolicy
{
    Refuse,
    Spread,
    Outside,
}

/// <summary>A period that the study names, as typed.</summary>
internal sealed record PeriodSetting(string Text, string Path, Place Place)
{
    public static PeriodSetting? Read(Section section, string key) =>
        section.Text(key) is { } text ? new PeriodSetting(text, section.PathOf(key), section.PlaceOf(key)) : null;
}

/// <summary>The study's <c>data</c>.</summary>
internal sealed class DataSettings
{
    public DataSettings(Section data, TableKeys tables)
    {
        Place = data.Place;
        TwoSided = data.Flag("two_sided", false);
        var flows = tables.Read(data, "flows", TableShape.PairsByPeriod, isMain: true);
        Observed = flows is not null;
        Main = [.. ReadTotals(data, tables).Append(flows).OfType<TableRequest>()];
        if (data.Has("flows") == data.Has("totals"))
        {
            data.Findings.Problem(
                data.PlaceOf("flows"), "data must have either 'totals' (period, entity, out, in) or 'flows' (period, from, to, value).");
        }

        data.Require("values", "Write 'values: levels' for stocks, which are differenced, or 'values: changes' to use them as given.");
        Levels = data.Choice("values", -1, "levels", "changes") == 0;
        Unit = data.Text("unit") ?? "";
        Cost = tables.Read(data, "cost", TableShape.Costs);
        Known = tables.Read(data, "known", TableShape.PairsByPeriod);
        Entities = tables.Read(data, "entities", TableShape.Entities);
        Balance = (BalancePolicy)data.Choice("balance", 0, "refuse", "spread", "outside");
        Exclude = data.Texts("exclude") ?? [];
        ExcludePlace = data.PlaceOf("exclude");
        (Keep, KeepPlace) = (data.Texts("keep") ?? [], data.PlaceOf("keep"));

        var periods = data.Child("periods");
        (From, To) = (PeriodSetting.Read(periods, "from"), PeriodSetting.Read(periods, "to"));
        periods.Close();
        data.Close();
    }

    public Place Place { get; }

    /// <summary>The flows; or the totals; or the row totals and the column totals.</summary>
    public IReadOnlyList<TableRequest> Main { get; }

    /// <summary><see cref="Main"/> is flows.</summary>
    public bool Observed { get; }

    public bool Levels { get; }

    public bool TwoSided { get; }

    public string Unit { get; }

    public TableRequest? Cost { get; }

    public TableRequest? Known { get; }

    public TableRequest? Entities { get; }

    public BalancePolicy Balance { get; }

    public IReadOnlyList<string> Exclude { get; }

    public Place ExcludePlace { get; }

    /// <summary>Labels that are entities, even where they are the sum of others.</summary>
    public IReadOnlyList<string> Keep { get; }

    public Place KeepPlace { get; }

    public PeriodSetting? From { get; }

    public PeriodSetting? To { get; }

    private TableRequest?[] ReadTotals(Section data, TableKeys tables)
    {
        var entries = data.Take("totals")?.Entries;
        if (entries is null || entries.Any(entry => entry.Key.Text == "file"))
        {
            if (TwoSided && data.Has("totals"))
            {
                data.Problem("totals", "must be {rows: FILE, columns: FILE} in a two-sided study, each with period, entity, value.");
            }

            return [tables.Read(data, "totals", TableShape.Totals, isMain: true)];
        }

        var sides = data.Child("totals");
        sides.Require("rows", "It names the table of row totals. For one table with both totals, write 'file'.");
        sides.Require("columns", "It names the table of column totals.");
        var rows = tables.Read(sides, "rows", TableShape.RowTotals, isMain: true);
        var columns = tables.Read(sides, "columns", TableShape.ColumnTotals, isMain: true);
        sides.Close();
        return [rows, columns];
    }
}

using SignedOT.Protocol;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Sums;

namespace SignedOT.Studies.Panels;

/// <summary>Turns the table of totals or flows into a panel, not yet balanced.</summary>
internal sealed class PanelBuilder(StudySettings study, Table[] tables, EntityTable? entities, Findings findings)
{
    // Dates times entities. Beyond it the totals alone would take gigabytes.
    private const long MostTotals = 1 << 27;

    private readonly DataSettings _data = study.Data;
    private readonly string _file = tables[0].File;

    /// <param name="blobs">Gets the observed flows.</param>
    /// <returns>Null where the problems leave nothing to check the other tables against.</returns>
    public Panel? Build(BlobSet blobs)
    {
        if (Timeline.Of(tables, _data, findings) is not { } timeline)
        {
            return null;
        }

        var sources = Array.ConvertAll(tables, table => Prepare(table, timeline));
        if (FindSides(sources, timeline) is not { } sides)
        {
            return null;
        }

        sides = study.Order switch
        {
            EntityOrder.Size when _data.Levels => EntityOrders.BySize(sides, Read(sources, sides, 1, null, new Findings())[0]),
            EntityOrder.Size or EntityOrder.File => EntityOrders.ByFile(sides, study, entities, timeline, findings),
            _ => sides,
        };
        var dates = Read(sources, sides, timeline.Count, blobs, findings);
        Review(dates, timeline, sides);
        return new Panel(timeline, sides, dates, _data.Levels);
    }

    private static bool IsListed(IReadOnlyList<string> list, string label) =>
        list.Count > 0 && list.Any(listed => Label.Matches(label, listed));

    private DatedCells Prepare(Table table, Timeline timeline)
    {
        MissingCodes.Warn(table, findings);
        new Aggregates(label => IsListed(_data.Exclude, label), label => IsListed(_data.Keep, label), !_data.TwoSided)
            .Remove(table, findings);
        var dates = timeline.DatesOf(table);
        MissingValues.Settle(table, table.Source.Missing, cell => dates[table.Id(table.PeriodKey, cell)] >= 0, findings);
        if (_data.Levels)
        {
            SeriesBreaks.Warn(table, cell => dates[table.Id(table.PeriodKey, cell)] > 0, findings);
        }

        return new DatedCells(table, dates, timeline.Count);
    }

    private Sides? FindSides(DatedCells[] sources, Timeline timeline)
    {
        var problems = findings.ProblemCount;
        var (from, to) = (sources[0].Used(tables[0].First).ToList(), sources[^1].Used(tables[^1].EntityKeys[^1]).ToList());
        var rows = EntitySet.Of(_data.TwoSided ? from : [.. from, .. to], _file, findings);
        var sides = new Sides(rows, _data.TwoSided ? EntitySet.Of(to, tables[^1].File, findings) : rows,
            _data.Balance == BalancePolicy.Outside && !_data.Observed);
        var (fewest, most) = (Math.Min(rows.Count, sides.Columns.Count), Math.Max(sides.RowCount, sides.ColumnCount));
        var whole = new Place(_file);
        if (fewest < 2 || most > Limits.Entities)
        {
            findings.Problem(whole, $"The panel has {Phrase.Count(fewest < 2 ? fewest : most, "entity")} on a side, and must have from 2 "
                + $"to {Phrase.Whole(Limits.Entities)}.");
        }
        else if ((long)timeline.Count * most > MostTotals || timeline.Count > Limits.Tasks)
        {
            findings.Problem(whole, $"{Phrase.Count(timeline.Count, "period")} of {Phrase.Count(most, "entity")} are more than one study "
                + "can hold. Split it with data.periods.");
        }
        else if (!_data.TwoSided && !from.Select(Label.Key).Intersect(to.Select(Label.Key)).Any())
        {
            findings.Problem(whole, $"No label is on both sides: the rows are {Phrase.Labels(from.Order(StringComparer.Ordinal), 3)}, and "
                + $"the columns {Phrase.Labels(to.Order(StringComparer.Ordinal), 3)}. If they are separate sets, set 'two_sided: true' "
                + "under data.");
        }

        if (tables[0].IsMatrix)
        {
            EdgeLabels.Warn(from, to, _data.TwoSided, _file, findings);
        }

        if (sides.HasOutside && sides.Sets.Any(side => side.Find(Sides.Outside) >= 0))
        {
            findings.Problem(whole, $"An entity is called {Sides.Outside}, which 'balance: outside' needs for itself. Rename it.");
        }

        var labels = tables.SelectMany(table => table.EntityKeys).SelectMany(key => key.Labels);
        foreach (var (key, list, place) in new[] { ("exclude", _data.Exclude, _data.ExcludePlace), ("keep", _data.Keep, _data.KeepPlace) })
        {
            if (list.Where(listed => !labels.Any(label => Label.Matches(label, listed))).ToList() is [_, ..] unknown)
            {
                findings.Problem(
                    place, $"data.{key} lists {Phrase.Labels(unknown)}, which {_file} does not "
                        + $"have.{Phrase.Suggestion(unknown[0], labels)}");
            }
        }

        return findings.ProblemCount == problems ? sides : null;
    }

    private Snapshot[] Read(DatedCells[] sources, Sides sides, int count, BlobSet? blobs, Findings into)
    {
        var positions = Array.ConvertAll(
            tables, table => (Rows: sides.Rows.Positions(table.First), Columns: sides.Columns.Positions(table.EntityKeys[^1])));
        return into.InParallel(count, (date, own) =>
        {
            var snapshot = new Snapshot(sides);
            if (_data.Observed)
            {
                snapshot.AddFlows(
                    SparseMatrix.Of(sources[0], date, positions[0].Rows, positions[0].Columns, sides, own), study.ForbidSelfFlows, blobs);
            }
            else
            {
                snapshot.AddTotals(sources, positions, date, own);
            }

            return snapshot;
        });
    }

    private void Review(Snapshot[] dates, Timeline timeline, Sides sides)
    {
        // Besides entities that come and go, this shows one whose label changes.
        var intermittent = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var date in dates.Where(date => date.HasRow.Contains(false) || date.HasColumn.Contains(false)))
        {
            intermittent.UnionWith(sides.Rows.Labels.Where((_, entity) => !date.HasRow[entity]));
            intermittent.UnionWith(sides.Columns.Labels.Where((_, entity) => !date.HasColumn[entity]));
        }

        if (intermittent.Count > 0)
        {
            var files = string.Join(", ", tables.Select(table => table.File).Distinct());
            findings.Note($"{files}: some periods have no row for {Phrase.Labels(intermittent)}."
                + (_data.Levels ? " The level there counts as zero, so entering or leaving is a change." : ""));
        }

        if (dates.Sum(date => date.DroppedSelfFlows) is > 0 and var dropped)
        {
            findings.Repair(
                $"{_file}: left out {Phrase.Count(dropped, "flow")} from an entity to itself, since model.self_flows forbids them.");
        }

        if (dates.Sum(date => date.LoneTotals) is > 0 and var lone)
        {
            findings.Repair(
                $"{_file}: in {Phrase.Count(lone, "case")} an entity has only one of its two totals. The other counted as zero.");
        }

        if (_data.Observed && _data.Balance != BalancePolicy.Refuse)
        {
            findings.Note("data.balance changes nothing here: totals that come from flows always balance.");
        }

        for (var date = 0; date < dates.Length; date++)
        {
            if (!double.IsFinite(4 * Balancing.Measure(dates[date]).Gross))
            {
                findings.Problem(new Place(_file), $"The values of {timeline.Labels[date]} are too large to add up. Use a larger unit.");
            }
        }
    }
}

using SignedOT.Protocol;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>The periods of the data that the study keeps, in calendar order. A position among them is called a date.</summary>
internal sealed class Timeline
{
    private readonly Period[] _periods;
    private readonly DateOrder _dateOrder;

    private Timeline(List<LabelledPeriod> periods, DateOrder dateOrder) =>
        (_periods, Labels, _dateOrder) =
            ([.. periods.Select(period => period.Period)], [.. periods.Select(period => period.Label)], dateOrder);

    public IReadOnlyList<string> Labels { get; }

    public int Count => _periods.Length;

    public bool IsDated => _periods[0].IsDated;

    /// <summary>When each date ends, as <see cref="Period.Last"/> counts time.</summary>
    public IReadOnlyList<double> Ends => Array.ConvertAll(_periods, period => period.Last);

    /// <summary>The last moment before the first date begins.</summary>
    public double Start => _periods[0].First - 1;

    public string Span => Count == 1 ? Labels[0] : $"{Labels[0]} to {Labels[^1]}";

    /// <returns>Null after a problem.</returns>
    public static Timeline? Of(IReadOnlyList<Table> tables, DataSettings data, Findings findings)
    {
        var problems = findings.ProblemCount;
        var all = new List<LabelledPeriod>();
        foreach (var period in tables.SelectMany(table => table.Periods).OrderBy(period => period.Period.Last)
            .ThenBy(period => period.Label, StringComparer.Ordinal))
        {
            if (all.Count == 0 || all[^1].Period != period.Period)
            {
                all.Add(period);
            }
            else if (all[^1].Label != period.Label)
            {
                findings.Note($"{tables[0].File}: a period that is spelt in several ways counts as one.");
            }
        }

        var whole = new Timeline(all, tables[0].Source.Dates);
        var (from, to) = (whole.Parse(data.From, findings), whole.Parse(data.To, findings));
        var kept = new Timeline(
            all.FindAll(each => !(each.Period.Last < from?.First) && (to is not { } last || each.Period.EndsBy(last))), whole._dateOrder);
        if (findings.ProblemCount == problems && kept.Count == 0)
        {
            findings.Problem((data.From ?? data.To)?.Place ?? new Place(tables[0].File),
                $"data.periods keeps {Phrase.Count(kept.Count, "period")} of {whole.Span}, which leaves nothing to solve.");
        }
        else if (data.Levels && kept.Count == 1)
        {
            findings.Note("There is one date only, so its period is the change from nothing. --levels writes its exposures.");
        }

        foreach (var table in tables.Count > 1 && findings.ProblemCount == problems ? tables : [])
        {
            var listed = kept.DatesOf(table).ToHashSet();
            if (kept.Labels.Where((_, date) => !listed.Contains(date)).ToList() is [_, ..] lacking)
            {
                findings.Problem(
                    new Place(table.File), $"There are no rows for {Phrase.List(lacking)}, which the other table of totals has.");
            }
        }

        if (findings.ProblemCount > problems)
        {
            return null;
        }

        kept.PointOutGaps(tables[0].File, data.Levels, findings);
        return kept;
    }

    /// <returns>For each of the table's period labels, its date or -1. A day stands for the month, quarter or year that it is in.</returns>
    public int[] DatesOf(Table table) => DatesOf(table.Periods);

    /// <returns>For each period, its date, or else the next, which may be <see cref="Count"/>. Null after a problem.</returns>
    public int[]? FirstDates(LabelledPeriod[] periods, string file, Findings findings)
    {
        if (Array.Find(periods, own => own.Period.IsDated != _periods[0].IsDated) is { } odd)
        {
            findings.Problem(new Place(file), $"Its periods, such as {Phrase.Quote(odd.Label)}, are not like the panel's ({Span}).");
            return null;
        }

        var distinct = periods.Distinct().ToArray();
        var dates = distinct.Zip(DatesOf(distinct)).ToDictionary(
            own => own.First, own => own.Second >= 0 ? own.Second : _periods.Count(date => !own.First.Period.EndsBy(date)));
        return Array.ConvertAll(periods, own => dates[own]);
    }

    public int[] DatesOf(LabelledPeriod[] periods)
    {
        var lasts = Array.ConvertAll(_periods, period => period.Last);
        return Array.ConvertAll(periods, own =>
        {
            var at = Array.BinarySearch(lasts, own.Period.Last);
            if (at >= 0 && _periods[at] == own.Period)
            {
                return at;
            }

            var near = Enumerable.Range(Math.Max(0, (at < 0 ? ~at : at) - 2), 4).Where(date => date < Count).Where(date =>
                (own.Period.Frequency == Frequency.Day && _periods[date].Contains(own.Period))
                || (_periods[date].Frequency == Frequency.Day && own.Period.Contains(_periods[date]))
                || Labels[date] == own.Label);
            return near.ToList() is [var only] ? only : -1;
        });
    }

    /// <returns>How many dates end no later than the setting, or null after a problem.</returns>
    public int? CountUntil(PeriodSetting limit, Findings findings) =>
        Parse(limit, findings) is { } last ? _periods.Count(period => period.EndsBy(last)) : null;

    /// <summary>No date that is added later can end by the setting.</summary>
    public bool Reaches(PeriodSetting limit, Findings findings) => Parse(limit, findings) is { } last && last.EndsBy(_periods[^1]);

    private Period? Parse(PeriodSetting? setting, Findings findings)
    {
        if (setting is null)
        {
            return null;
        }

        if (Labels.ToList().IndexOf(setting.Text) is >= 0 and var date)
        {
            return _periods[date];
        }

        var number = PeriodColumn.AsNumber(setting.Text);
        var (byDay, byMonth) = (Period.Parse(setting.Text, DateOrder.DayFirst), Period.Parse(setting.Text, DateOrder.MonthFirst));
        var period = !_periods[0].IsDated ? (number is { } count ? Period.Numbered(count) : null)
            : PeriodColumn.Compact(number ?? 0) ?? Period.Parse(setting.Text, _dateOrder)
                ?? (byDay is null || byMonth is null ? byDay ?? byMonth : null);
        if (period?.IsDated == _periods[0].IsDated)
        {
            return period;
        }

        findings.Problem(
            setting.Place, $"{setting.Path} must be a period like those of the data ({Span}), not {Phrase.Quote(setting.Text)}.");
        return null;
    }

    private void PointOutGaps(string file, bool levels, Findings findings)
    {
        // Months, since their lengths in days differ; days only where the data are finer than that.
        var monthly = _periods[0].IsDated && _periods.Zip(_periods.Skip(1)).All(pair => pair.Second.Last - pair.First.Last > 24);
        var steps = _periods.Zip(_periods.Skip(1),
            (before, after) => monthly ? Math.Round((after.Last - before.Last) / 30.44) : after.Last - before.Last).ToList();
        var usual = steps.Count == 1 && _periods[0].Frequency > Frequency.Day
            ? Math.Round((_periods[0].Last - _periods[0].First) / 30.44)
            : steps.DefaultIfEmpty().Min();

        // A long weekend is no gap in daily data.
        var longest = _periods[0].IsDated && !monthly ? Math.Max(4, 1.5 * usual) : 1.5 * usual;
        var gaps = steps.Index().Where(step => step.Item > longest)
            .Select(step => $"between {Labels[step.Index]} and {Labels[step.Index + 1]}").ToList();
        if (gaps.Count > 0)
        {
            findings.Warning($"{file}: the calendar has a gap {Phrase.List(gaps, 3)}."
                + (levels ? " A change across a gap covers more time than the others; data.periods can keep it out." : ""));
        }
    }
}

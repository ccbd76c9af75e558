using System.Text.RegularExpressions;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>Makes sure that a wide panel loses no period to a header that is not understood.</summary>
internal static partial class WideChecks
{
    public static void Check(Layout layout, Findings findings)
    {
        var (header, labels) = (layout.Header, layout.Across[Role.Period]);
        if (layout.Respelt.Length > 0)
        {
            findings.Note($"{header.Source.Name}: read the header " + Phrase.List(layout.Respelt.Select(column =>
                $"{Phrase.Quote(header.Names[column])} as {labels[Array.IndexOf(layout.ValueColumns, column)]}"), 3) + ".");
        }

        var dated = DatedNeighbours(layout);
        var lost = dated.FindAll(column => !IsOtherFigure(layout, column) && MayFillGap(layout, column));
        lost.ForEach(column => findings.Problem(header.Place, $"The column {Phrase.Quote(header.Names[column])} stands with the periods, "
            + "but is not a period as it is written. Head it like 2008Q3, 2008-09-30, 2008M09 or 2008. If it holds something else, remove "
            + "it or take the date out of its header."));
        if (dated.Except(lost).Select(column => header.Names[column]).ToList() is [_, ..] others)
        {
            findings.Note($"{header.Source.Name}: passed over as no period: the column {Phrase.Labels(others)}.");
        }
    }

    /// <returns>The other columns of numbers, among the periods or next to them, whose header has a year or a quarter.</returns>
    private static List<int> DatedNeighbours(Layout layout)
    {
        var (header, first, last) = (layout.Header, layout.ValueColumns[0], layout.ValueColumns[^1]);
        var dated = layout.OtherColumns.Where(column => YearOrQuarter().IsMatch(header.Names[column])).ToHashSet();
        bool GoesOn(int column) => dated.Contains(column) || header.Names.ElementAtOrDefault(column) == "";
        while (GoesOn(first - 1))
        {
            first--;
        }

        while (GoesOn(last + 1))
        {
            last++;
        }

        // The other side of a file that serves for both totals is no stray, and neither is a column that 'where' reads.
        return [.. dated.Where(column => column >= first && column <= last
                && header.MeansOut(Undated(header.Names[column])) is null
                && !header.Source.Where.Keys.Any(name => header.Named(name).Contains(column))
                && header.AllRows().Any(row => NumberText.Read(header.Grid[row, column]).IsNumber))
            .Order()];
    }

    // What stands in brackets is kept, since a role would take the 'est' of 'out_2021 (est)' for a unit.
    private static string Undated(string name) =>
        (PeriodNames.Find([name])[0] is { } date ? name.Replace(date, "", StringComparison.Ordinal) : name)
            .Replace('(', ' ').Replace('[', ' ').Trim(' ', '_', '.', '-');

    // Only words that the periods' own headers lack set a column apart.
    private static bool IsOtherFigure(Layout layout, int column)
    {
        var (name, usual) = (layout.Header.Names[column], layout.Header.Names[layout.ValueColumns[0]]);
        var terms = Label.Terms(name).Except(Label.Terms(usual)).ToList();
        return (name.Contains('%') && !usual.Contains('%')) || Role.All.Any(role => !role.IsLabel && role.Fits(Undated(name)))
            || terms.Exists(term => Label.IsLikeTotal(term) || term is "CHANGE" or "DIFF" or "DIFFERENCE" or "GROWTH" or "YOY" or "QOQ"
                or "YTD" or "SHARE" or "PERCENT" or "RATIO" or "RANK" or "AVERAGE" or "AVG" or "MEAN" or "GDP" or "POPULATION");
    }

    // 'Staff 2020' after 'Dec 2020' cannot be a later period, whereas 'Joulu 2020' after 'Sep 2020' can.
    private static bool MayFillGap(Layout layout, int column)
    {
        var dates = PeriodNames.Dates([layout.Header.Names[column]])[0].ConvertAll(PeriodNames.Span);
        var periods = Array.ConvertAll(layout.Across[Role.Period], PeriodNames.Span);
        if (dates.Count == 0 || !periods.All(period => period.IsDated))
        {
            return true;
        }

        var (ends, at) = (Array.ConvertAll(periods, period => period.Last), ~Array.BinarySearch(layout.ValueColumns, column));
        var (rises, falls) = (ends.SequenceEqual(ends.Order()), ends.SequenceEqual(ends.OrderDescending()));
        var (earlier, later) = rises == falls ? ([], []) : rises ? (periods[..at], periods[at..]) : (periods[at..], periods[..at]);
        return dates.Exists(date => periods.Distinct().Where(period => date.Contains(period)).Sum(Days) < Days(date)
            && earlier.All(period => period.Last < date.Last) && later.All(period => period.First > date.First));
    }

    private static double Days(Period period) => period.Last - period.First + 1;

    [GeneratedRegex(@"(?<![0-9])(19|20)[0-9][0-9]([0-9][0-9]){0,2}(?![0-9])|(?<!\p{L})[Qq][1-4](?![0-9])|(?<![0-9])[1-4][Qq](?!\p{L})")]
    private static partial Regex YearOrQuarter();
}

using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Tables.Cells;

/// <summary>A period, and the label that results give it.</summary>
internal sealed record LabelledPeriod(string Label, Period Period);

/// <summary>Reads the periods of a table. The order of day and month is decided from the whole column.</summary>
internal static class PeriodColumn
{
    private const string Spellings = "Write it like 2008Q3, 2008-09-30, 2008M09 or 2008, or as a number.";

    /// <returns>One for each of the column's labels, or null after a problem.</returns>
    public static LabelledPeriod[]? Read(KeyColumn column, DateOrder stated, string file, Findings findings)
    {
        var labels = column.Labels;
        var problems = findings.ProblemCount;
        var order = stated == DateOrder.Auto ? DecideOrder(column, file, findings) : stated;
        var periods = new Period[labels.Count];
        for (var k = 0; k < periods.Length; k++)
        {
            if (Period.Parse(labels[k], order) is { } period)
            {
                periods[k] = period;
            }
            else if (labels[k] != "")
            {
                var mend = Period.IsPeriod(labels[k])
                    ? "Its day and month are the other way round from the rest, or from data.dates."
                    : Spellings;
                findings.Problem(new Place(file, column.FirstLines[k]), $"{Phrase.Quote(labels[k])} is not a period. {mend}");
            }
        }

        if (findings.ProblemCount > problems || labels.Contains(""))
        {
            return null;
        }

        if (stated == DateOrder.Auto && labels.All(IsMonthEdgeWithYearFirst) && !periods.All(period => IsMonthEdge(period.LastDay)))
        {
            findings.Problem(new Place(file, column.FirstLines[0]), $"{Phrase.Quote(labels[0])} seems to start with its year. Write the "
                + "years with four digits. If it does not, set 'dates: day-first' or 'dates: month-first' under data.");
            return null;
        }

        if (periods.Any(period => period.Frequency != Frequency.Year) && labels.All(label => AsNumber(label) is not null))
        {
            return FromNumbers(column, file, findings);
        }

        if (Array.FindIndex(periods, period => period.Frequency != periods[0].Frequency) is >= 0 and var odd)
        {
            findings.Problem(new Place(file, column.FirstLines[odd]), $"{Phrase.Quote(labels[odd])} is another kind of period than "
                + $"{Phrase.Quote(labels[0])} on line {column.FirstLines[0]}. Keep to one frequency.");
            return null;
        }

        return [.. labels.Select((label, k) => new LabelledPeriod(label, periods[k]))];
    }

    public static double? AsNumber(string label) =>
        double.TryParse(label, CultureInfo.InvariantCulture, out var number) && !label.Contains(',') ? number : null;

    /// <summary>Reads 20080930 and 200809.</summary>
    public static Period? Compact(double number) => !double.IsInteger(number) ? null : number switch
    {
        >= 19000101 and < 22000101 => Period.Date((int)number / 10000, (int)number / 100 % 100, (int)number % 100),
        >= 190001 and < 220001 => Period.Months(Frequency.Month, (int)number / 100, (int)number % 100, 1),
        _ => null,
    };

    private static DateOrder DecideOrder(KeyColumn column, string file, Findings findings)
    {
        var (dayFirst, monthFirst, undecided) = (0, 0, -1);
        for (var k = 0; k < column.Labels.Count; k++)
        {
            if (Period.Parse(column.Labels[k], DateOrder.Auto) is null)
            {
                var (byDay, byMonth) =
                    (Period.Parse(column.Labels[k], DateOrder.DayFirst), Period.Parse(column.Labels[k], DateOrder.MonthFirst));
                dayFirst += byDay is not null && byMonth is null ? 1 : 0;
                monthFirst += byMonth is not null && byDay is null ? 1 : 0;
                undecided = undecided < 0 && byDay != byMonth ? k : undecided;
            }
        }

        if (dayFirst + monthFirst == 0 && undecided >= 0)
        {
            findings.Problem(new Place(file, column.FirstLines[undecided]), $"{Phrase.Quote(column.Labels[undecided])} may have its day or "
                + "its month first, and no date in the column says which. Under data, set 'dates: day-first' or 'dates: month-first'.");
        }

        return monthFirst > dayFirst ? DateOrder.MonthFirst : DateOrder.DayFirst;
    }

    private static bool IsMonthEdge(DateOnly day) => day.Day == 1 || day.AddDays(1).Day == 1;

    private static bool IsMonthEdgeWithYearFirst(string label) => label is [>= '0' and <= '9', >= '0' and <= '9', '/' or '-' or '.', ..]
        && Period.Parse("20" + label, DateOrder.Auto) is { Frequency: Frequency.Day } date && IsMonthEdge(date.LastDay);

    private static Period? YearDotMonth(string label) =>
        label is [_, _, _, _, '.', not '0', ..] ? Period.Parse(label.Replace('.', 'M'), DateOrder.Auto) : null;

    private static LabelledPeriod[]? FromNumbers(KeyColumn column, string file, Findings findings)
    {
        var labels = column.Labels;
        var numbers = labels.Select(label => AsNumber(label) ?? 0).ToArray();
        if (numbers.All(number => Compact(number) is not null))
        {
            return [.. labels.Select((label, k) => new LabelledPeriod(label, Compact(numbers[k])!.Value))];
        }

        // As numbers, 2008.10 would come before 2008.9.
        if (labels.All(label => YearDotMonth(label) is not null) && labels.Any(label => label.Length > "2008.9".Length))
        {
            return [.. labels.Select(label => new LabelledPeriod(label, YearDotMonth(label)!.Value))];
        }

        // 1.2 and 2.2 are in the year 2000 only beside a label that shows more of its year.
        if (labels.All(label => Period.MonthDotYear(label, 1) is not null)
            && labels.Any(label => Period.MonthDotYear(label, 3) is not null))
        {
            return FromMonthsDotYears(labels, file, findings);
        }

        // As numbers, the weeks 52.2019 and 01.2020 would be in the wrong order too.
        var years = labels.Select(label => label.Split('.') is [{ Length: <= 2 }, { Length: 4 } year] && Period.IsDate(year) ? year : null)
            .Distinct().ToList();
        if (years.Count > 1 && !years.Contains(null))
        {
            var odd = Math.Max(0, labels.ToList().FindIndex(label => Period.MonthDotYear(label, 4) is null));
            findings.Problem(new Place(file, column.FirstLines[odd]), $"{Phrase.Quote(labels[odd])} seems to end with its year, but is "
                + "no month. Write the periods like 2008M09 or 2008-W39.");
            return null;
        }

        // Excel's day numbers, where the cells have lost their format. Only months' edges are unlikely to be anything else.
        if (numbers.All(number => double.IsInteger(number) && number is > 20000 and < 60000 && IsMonthEdge(SerialDay(number))))
        {
            var dates = numbers.Select(SerialDay)
                .Select(day => new LabelledPeriod(day.ToString("O", CultureInfo.InvariantCulture), Period.Day(day))).ToArray();
            findings.Note($"{file}: the periods were read as Excel's day numbers, so {numbers.Min()} is "
                + $"{dates.MinBy(date => date.Period.Last)!.Label}.");
            return dates;
        }

        return [.. labels.Select((label, k) => new LabelledPeriod(label, Period.Numbered(numbers[k])))];
    }

    private static LabelledPeriod[] FromMonthsDotYears(IReadOnlyList<string> labels, string file, Findings findings)
    {
        static string Whole(string label) => label.PadRight(label.IndexOf('.', StringComparison.Ordinal) + ".2020".Length, '0');

        if (labels.FirstOrDefault(label => Whole(label) != label) is { } cut)
        {
            findings.Note($"{file}: the periods were read as months whose years lost their last zeros, so {cut} is {Whole(cut)}.");
        }

        return [.. labels.Select(label => new LabelledPeriod(Whole(label), Period.MonthDotYear(label, 1)!.Value))];
    }

    private static DateOnly SerialDay(double number) => DateOnly.FromDateTime(DateTime.FromOADate(number));
}

using System.Globalization;

namespace SignedOT.Tables.Cells;

internal enum Frequency
{
    /// <summary>Periods that are only counted: 1, 2, 3.</summary>
    Number,
    Day,
    Month,
    Quarter,
    HalfYear,
    Year,
}

/// <summary>A span of the calendar, from its first to its last day, or a plain number. Two spellings of one period are equal.</summary>
internal readonly record struct Period(Frequency Frequency, double First, double Last)
{
    public bool IsDated => Frequency != Frequency.Number;

    public DateOnly LastDay => DateOnly.FromDayNumber((int)Last);

    public static Period Numbered(double number) => new(Frequency.Number, number, number);

    public static Period Day(DateOnly day, double fraction = 0) => new(Frequency.Day, day.DayNumber + fraction, day.DayNumber + fraction);

    /// <summary>Whether it ends no later than <paramref name="limit"/> does. A day lasts until its evening.</summary>
    public bool EndsBy(Period limit) => IsDated && double.IsInteger(limit.Last) ? Last < limit.Last + 1 : Last <= limit.Last;

    public bool Contains(Period other) => IsDated == other.IsDated && First <= other.First && other.Last <= Last;

    /// <param name="text">One label.</param>
    /// <param name="order">How to read 01/02/2008. Auto reads no date of that form.</param>
    /// <returns>Null where it is no period.</returns>
    public static Period? Parse(string text, DateOrder order)
    {
        if (text.Length > 40)
        {
            return null;
        }

        if (double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture,
            out var number))
        {
            return !double.IsFinite(number) ? null
                : double.IsInteger(number) && number is >= 1000 and < 3000 ? Months(Frequency.Year, (int)number, 1, 12)
                : MonthDotYear(text, leastDigits: 3) ?? Numbered(number);
        }

        var (date, time) = SplitTime(text);
        var period = Tokens(date) switch
        {
            [{ IsYear: true } year, { Word: "Q" or "T" or "K" or "QTR" or "QUARTER" }, var part] =>
                Months(Frequency.Quarter, year.Number, part.Number, 3),
            [{ Word: "Q" or "T" or "K" or "QTR" or "QUARTER" }, var part, var year] => Months(Frequency.Quarter, year.Year, part.Number, 3),
            [{ Digits: 1 } part, { Word: "Q" or "T" }, var year] => Months(Frequency.Quarter, year.Year, part.Number, 3),
            [{ IsYear: true } year, { Word: "H" or "S" }, var part] => Months(Frequency.HalfYear, year.Number, part.Number, 6),
            [{ Word: "H" or "S" }, var part, var year] => Months(Frequency.HalfYear, year.Year, part.Number, 6),
            [{ IsYear: true } year, { Word: "M" }, var month] => Months(Frequency.Month, year.Number, month.Number, 1),
            [{ IsYear: true } year, { Word: "W" }, var week] => Week(year.Number, week.Number),
            [{ IsYear: true } year, { Word: "年" }] => Months(Frequency.Year, year.Number, 1, 12),
            [{ IsYear: true } year, { Word: "年" }, var month, { Word: "月" }] => Months(Frequency.Month, year.Number, month.Number, 1),
            [{ IsYear: true } year, { Word: "年" }, var month, { Word: "月" }, var day, { Word: "日" }] =>
                Date(year.Number, month.Number, day.Number),
            [{ Word: "FY" or "YR" or "Y" }, { IsYear: true } year] => Months(Frequency.Year, year.Number, 1, 12),
            [{ IsYear: true } year, var month] => Months(Frequency.Month, year.Number, month.Month, 1),
            [var month, var year] when year.IsYear || month.Digits == 0 => Months(Frequency.Month, year.Year, month.Month, 1),
            [{ IsYear: true } year, var month, var day] => Date(year.Number, month.Month, day.Number),
            [var day, { Digits: 0 } month, var year] => Date(year.Year, month.Month, day.Number),
            [{ Digits: 0 } month, var day, var year] => Date(year.Year, month.Month, day.Number),
            [var day, var month, var year] when order == DateOrder.DayFirst => Date(year.Year, month.Number, day.Number),
            [var month, var day, var year] when order == DateOrder.MonthFirst => Date(year.Year, month.Number, day.Number),
            _ => null,
        };
        return time == 0 ? period : period is { Frequency: Frequency.Day } whole ? Day(whole.LastDay, time) : null;
    }

    public static bool IsPeriod(string text) => (Parse(text, DateOrder.DayFirst) ?? Parse(text, DateOrder.MonthFirst)) is not null;

    /// <summary>Whether it is a period of the calendar. A bare number is, only as a likely year, 200809, 20080930 or 09.2008.</summary>
    public static bool IsDate(string text) =>
        PeriodColumn.AsNumber(text) is { } number ? IsDate(number) || MonthDotYear(text, leastDigits: 4) is not null : IsPeriod(text);

    public static bool IsDate(double number) =>
        (double.IsInteger(number) && number is >= 1800 and <= 2100) || PeriodColumn.Compact(number) is not null;

    /// <summary>
    /// Part number <paramref name="part"/>, from 1, of a year that is cut into parts of <paramref name="months"/> months.
    /// </summary>
    public static Period? Months(Frequency frequency, int year, int part, int months)
    {
        if (year is < 1000 or >= 3000 || part < 1 || part > 12 / months)
        {
            return null;
        }

        var first = new DateOnly(year, ((part - 1) * months) + 1, 1);
        return new Period(frequency, first.DayNumber, first.AddMonths(months).DayNumber - 1);
    }

    /// <summary>Reads 09.2008. A spreadsheet takes that for a number and drops the year's last zeros, so 10.202 is in 2020.</summary>
    /// <param name="text">One label.</param>
    /// <param name="leastDigits">How many of the year's digits must be left.</param>
    public static Period? MonthDotYear(string text, int leastDigits) =>
        text.Split('.') is [{ Length: <= 2 } before, { Length: <= 4 } after] && after.Length >= leastDigits
        && int.TryParse(before, NumberStyles.None, CultureInfo.InvariantCulture, out var month)
        && int.TryParse(after.PadRight(4, '0'), NumberStyles.None, CultureInfo.InvariantCulture, out var year) && year is >= 1900 and < 2100
            ? Months(Frequency.Month, year, month, 1)
            : null;

    public static Period? Date(int year, int month, int day) =>
        year is >= 1000 and < 3000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? Day(new DateOnly(year, month, day))
            : null;

    private static Period? Week(int year, int week) => week >= 1 && week <= ISOWeek.GetWeeksInYear(year)
        ? Day(DateOnly.FromDateTime(ISOWeek.ToDateTime(year, week, DayOfWeek.Sunday)))
        : null;

    // A time zone is dropped, not applied: the date that the user sees is the date that they mean.
    private static (string Date, double Fraction) SplitTime(string text)
    {
        var colon = text.IndexOf(':', StringComparison.Ordinal);
        if (colon < 0 || text.LastIndexOfAny([' ', 'T'], colon) is not (> 0 and var start))
        {
            return (text, 0);
        }

        var clock = text[(start + 1)..].Replace("UTC", "", StringComparison.Ordinal).Split('Z', '+', '-')[0];
        return TimeOnly.TryParse(clock, CultureInfo.InvariantCulture, out var time)
            ? (text[..start], time.ToTimeSpan().TotalDays)
            : (text, 0);
    }

    private static List<Token> Tokens(string text)
    {
        var tokens = new List<Token>();
        for (var at = 0; at < text.Length;)
        {
            var (start, digits) = (at, char.IsAsciiDigit(text[at]));
            while (at < text.Length && (digits ? char.IsAsciiDigit(text[at]) : char.IsLetter(text[at])))
            {
                at++;
            }

            if (at > start)
            {
                tokens.Add(digits && at - start <= 4
                    ? new Token("", int.Parse(text.AsSpan(start..at), CultureInfo.InvariantCulture), at - start)
                    : new Token(text[start..at].ToUpperInvariant(), 0, 0));
            }
            else if (text[at++] is not (' ' or '-' or '/' or '.' or ',' or '_' or ':' or '\'' or '–'))
            {
                return [];
            }
        }

        return tokens;
    }

    private sealed record Token(string Word, int Number, int Digits)
    {
        public bool IsYear => Digits == 4 && Number is >= 1000 and < 3000;

        // Two digits are 1950 to 2049, as in Excel.
        public int Year => Digits == 2 ? Number + (Number < 50 ? 2000 : 1900) : Number;

        public int Month => Digits > 0 || Word.Length < 3
            ? Number
            : 1 + Array.FindIndex(
                DateTimeFormatInfo.InvariantInfo.MonthNames, name => name.StartsWith(Word, StringComparison.OrdinalIgnoreCase));
    }
}

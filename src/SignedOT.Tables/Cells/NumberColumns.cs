using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Cells;

/// <summary>Reads the numbers of a table. The decimal mark is decided from a whole column, never from one cell.</summary>
internal sealed class NumberColumns(
    Grid grid, int[] rows, int[] columns, IReadOnlyList<string> headers, TableSource source, Findings findings)
{
    private const string Remedy = "Under data, set 'decimal: point' or 'decimal: comma'.";
    private const int Clues = (int)NumberClue.UndecidedComma + 1;

    private readonly double[] _values = GC.AllocateUninitializedArray<double>(rows.Length * columns.Length);

    /// <summary>The cells whose number had flags after it.</summary>
    public List<(int Cell, string Flags)> Flagged { get; } = [];

    /// <param name="asOneBlock">The columns hold one quantity, as in a matrix, so they are decided together.</param>
    /// <returns>Row by row, with NaN for a missing value.</returns>
    public double[] Read(bool asOneBlock)
    {
        var width = asOneBlock ? columns.Length : 1;
        var clues = new int[asOneBlock ? 1 : columns.Length][];
        for (var block = 0; block < clues.Length; block++)
        {
            clues[block] = ReadWithPoint(block * width, width);
        }

        // 1.234 is taken at its word where commas part the cells, or where another column has decimal points.
        var pointIsLikely = !clues.Any(found => found[(int)NumberClue.DecimalComma] >= 0)
            && ((grid.Separator == ',' && !grid.IsTyped) || clues.Any(found => found[(int)NumberClue.DecimalPoint] >= 0));
        for (var block = 0; block < clues.Length; block++)
        {
            var mark = source.Decimal == DecimalMark.Auto ? Decide(clues[block], pointIsLikely) : source.Decimal;
            if (mark == DecimalMark.Comma || (mark == DecimalMark.Point && clues[block][(int)NumberClue.DecimalComma] >= 0))
            {
                ReadAgain(block * width, width, mark);
            }
        }

        foreach (var code in source.MissingCodes.Select(PeriodColumn.AsNumber).OfType<double>())
        {
            _values.AsSpan().Replace(code, double.NaN);
        }

        return _values;
    }

    /// <returns>For each clue, the first cell that gives it, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ReadWithPoint(int first, int width)
    {
        var clues = new int[Clues];
        Array.Fill(clues, -1);
        for (var row = 0; row < rows.Length; row++)
        {
            for (var column = first; column < first + width; column++)
            {
                var cell = (row * columns.Length) + column;
                if (!NumberText.TryReadPlain(grid[rows[row], columns[column]], out _values[cell], out var clue))
                {
                    clue = ReadFormatted(cell);
                }

                if (clues[(int)clue] < 0 && !grid.IsTrueNumber(rows[row], columns[column]))
                {
                    clues[(int)clue] = cell;
                }
            }
        }

        return clues;
    }

    private NumberClue ReadFormatted(int cell)
    {
        var text = Bytes(cell);
        var readings = NumberText.Read(text);
        _values[cell] = readings.WithPoint ?? readings.WithComma ?? double.NaN;
        if (readings is { IsNumber: true, Flags: { } flags })
        {
            Flagged.Add((cell, flags));
        }
        else if (!readings.IsNumber && !NumberText.IsMissing(text) && !IsMissingCode(cell))
        {
            _values[cell] = 0;
            findings.Problem(PlaceOf(cell), () => $"{Describe(cell)} is not a number."
                + (Text(cell).Length <= 4 && !Text(cell).Any(char.IsDigit)
                    ? " If it marks a missing one, list it under data.missing_codes."
                    : ""));
        }

        return readings switch
        {
            _ when readings.WithPoint == readings.WithComma => NumberClue.None,
            { WithComma: null } => NumberClue.DecimalPoint,
            { WithPoint: null } => NumberClue.DecimalComma,
            _ => Math.Abs(readings.WithPoint.Value) < Math.Abs(readings.WithComma.Value)
                ? NumberClue.UndecidedPoint
                : NumberClue.UndecidedComma,
        };
    }

    private DecimalMark Decide(int[] clues, bool pointIsLikely)
    {
        var (point, comma) = (clues[(int)NumberClue.DecimalPoint], clues[(int)NumberClue.DecimalComma]);
        if (point >= 0 && comma >= 0)
        {
            findings.Problem(PlaceOf(comma), $"{Describe(comma)} has a decimal comma, but {Describe(point)} on line {PlaceOf(point).Line} "
                + "has a decimal point. Write all the numbers one way.");
            return DecimalMark.Auto;
        }

        if (point >= 0 || comma >= 0)
        {
            return point >= 0 ? DecimalMark.Point : DecimalMark.Comma;
        }

        var undecided = Math.Max(clues[(int)NumberClue.UndecidedComma], pointIsLikely ? -1 : clues[(int)NumberClue.UndecidedPoint]);
        if (undecided >= 0)
        {
            var readings = NumberText.Read(Bytes(undecided));
            findings.Problem(PlaceOf(undecided), $"{Describe(undecided)} is {Phrase.Number(readings.WithPoint ?? 0)} with a decimal point "
                + $"and {Phrase.Number(readings.WithComma ?? 0)} with a decimal comma, and nothing in its column says which. {Remedy}");
        }

        return DecimalMark.Auto;
    }

    private void ReadAgain(int first, int width, DecimalMark mark)
    {
        for (var row = 0; row < rows.Length; row++)
        {
            for (var column = first; column < first + width; column++)
            {
                var cell = (row * columns.Length) + column;
                if (grid.IsTrueNumber(rows[row], columns[column]) || NumberText.Read(Bytes(cell)) is not { IsNumber: true } readings)
                {
                    continue;
                }

                var value = mark == DecimalMark.Comma ? readings.WithComma : readings.WithPoint;
                _values[cell] = value ?? 0;
                if (value is null)
                {
                    var name = mark == DecimalMark.Comma ? "comma" : "point";
                    findings.Problem(PlaceOf(cell), $"{Describe(cell)} is not a number with a decimal {name}, which the study asks for.");
                }
            }
        }
    }

    private bool IsMissingCode(int cell) => source.MissingCodes.Any(code => Label.Key(code) == Label.Key(Text(cell)));

    private string Text(int cell) => grid.Text(rows[cell / columns.Length], columns[cell % columns.Length]);

    private ReadOnlySpan<byte> Bytes(int cell) => grid[rows[cell / columns.Length], columns[cell % columns.Length]];

    private Place PlaceOf(int cell) => new(source.Name, grid.Line(rows[cell / columns.Length]));

    private string Describe(int cell) => $"{Phrase.Quote(Text(cell))} in column {Phrase.Quote(headers[columns[cell % columns.Length]])}";
}

using System.Runtime.CompilerServices;
using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Cells;

/// <summary>Reads the numbers of a table, or of a piece of one. The decimal mark is decided from a whole column, never one cell.</summary>
internal sealed class NumberColumns(
    Grid grid, int[] rows, int[] columns, IReadOnlyList<string> headers, TableSource source, Findings findings)
{
    private const string Remedy = "Under data, set 'decimal: point' or 'decimal: comma'.";
    private const int Clues = (int)NumberClue.UndecidedComma + 1;

    private readonly double[] _values = LargeArrays.Allocate<double>(rows.Length * columns.Length);

    // For each block of columns and each clue, the first cell that gives it, or -1.
    private int[][] _clues = [];

    /// <summary>The cells whose number had flags after it.</summary>
    public List<(int Cell, string Flags)> Flagged { get; } = [];

    private (byte Separator, bool IsTyped) Format => (grid.Separator, grid.IsTyped);

    /// <summary>The first pass, which every piece of a table makes before any is settled.</summary>
    /// <param name="asOneBlock">The columns hold one quantity, as in a matrix, so they are decided together.</param>
    public NumberColumns Scan(bool asOneBlock)
    {
        var width = asOneBlock ? columns.Length : 1;
        _clues = [.. Enumerable.Range(0, asOneBlock ? 1 : columns.Length).Select(block => ReadWithPoint(block * width, width))];
        return this;
    }

    /// <param name="pieces">The table's pieces, whose clues serve a column that has none of its own.</param>
    /// <returns>Row by row, with NaN for a missing value.</returns>
    public double[] Settle(IReadOnlyList<NumberColumns> pieces)
    {
        var width = columns.Length / _clues.Length;
        for (var block = 0; block < _clues.Length; block++)
        {
            var mark = source.Decimal == DecimalMark.Auto ? Decide(block, pieces) : source.Decimal;
            if (mark == DecimalMark.Comma || (mark == DecimalMark.Point && _clues[block][(int)NumberClue.DecimalComma] >= 0))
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

    private int FirstWith(NumberClue clue) => _clues.Select(found => found[(int)clue]).FirstOrDefault(cell => cell >= 0, -1);

    private DecimalMark Decide(int block, IReadOnlyList<NumberColumns> pieces)
    {
        var clues = _clues[block];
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

        var (lonePoint, loneComma) = (clues[(int)NumberClue.UndecidedPoint], clues[(int)NumberClue.UndecidedComma]);
        if (lonePoint < 0 && loneComma < 0)
        {
            return DecimalMark.Auto;
        }

        // 1.234 is taken at its word where commas part the cells, or where another column has decimal points.
        var (hasPoints, undecided) = (FirstWith(NumberClue.DecimalPoint) >= 0, loneComma >= 0 ? loneComma : lonePoint);
        var pointIsLikely = loneComma < 0 && FirstWith(NumberClue.DecimalComma) < 0 && (hasPoints || Format == ((byte)',', false));
        var readings = NumberText.Read(Bytes(undecided));
        if (Borrow(block, pieces) is var (mark, evidence))
        {
            if (mark == DecimalMark.Comma || !pointIsLikely)
            {
                var value = (mark == DecimalMark.Comma ? readings.WithComma : readings.WithPoint) ?? 0;
                findings.Note($"{source.Name}: {Describe(undecided)} was read as {Phrase.Number(value)}, going by {evidence}.");
            }

            return mark;
        }

        if (!pointIsLikely)
        {
            findings.Problem(PlaceOf(undecided), $"{Describe(undecided)} is {Phrase.Number(readings.WithPoint ?? 0)} with a decimal point "
                + $"and {Phrase.Number(readings.WithComma ?? 0)} with a decimal comma, and nothing in its column says which. {Remedy}");
        }
        else if (!hasPoints && pieces.FirstOrDefault(piece => piece.FirstWith(NumberClue.DecimalComma) >= 0) is { } other)
        {
            findings.Warning($"{source.Name}: {Describe(undecided)} on line {PlaceOf(undecided).Line} was read with a decimal point, but "
                + $"{other.Cite(other.FirstWith(NumberClue.DecimalComma))} has a decimal comma. Write all the numbers one way.");
        }

        return DecimalMark.Auto;
    }

    /// <returns>The mark that this column has in the other pieces, where they agree and this piece shows no other.</returns>
    private (DecimalMark Mark, string Evidence)? Borrow(int block, IReadOnlyList<NumberColumns> pieces)
    {
        // A piece with another separator was written with other settings, which the decimal mark is one of.
        string? Shown(NumberClue clue) => pieces.Where(piece => piece.Format == Format)
            .Select(piece => piece._clues[Math.Min(block, piece._clues.Length - 1)][(int)clue] is >= 0 and var cell
                ? piece.Cite(cell)
                : null)
            .FirstOrDefault(evidence => evidence is not null);

        return (Shown(NumberClue.DecimalPoint), Shown(NumberClue.DecimalComma)) switch
        {
            ({ } point, null) when FirstWith(NumberClue.DecimalComma) < 0 => (DecimalMark.Point, point),
            (null, { } comma) when FirstWith(NumberClue.DecimalPoint) < 0 => (DecimalMark.Comma, comma),
            _ => null,
        };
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

    private string Cite(int cell) => $"{Phrase.Quote(Text(cell))} on line {PlaceOf(cell).Line} of {source.Name}";

    private string Describe(int cell) => $"{Phrase.Quote(Text(cell))} in column {Phrase.Quote(headers[columns[cell % columns.Length]])}";
}

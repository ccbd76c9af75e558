using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>
/// Numbers under their labels, in a form that no longer shows how the file was laid out. A cell is a position in <see cref="Values"/>.
/// </summary>
internal sealed class Table
{
    /// <summary>Marks a cell that counts as if the file did not have it. A missing value is NaN until a policy settles it.</summary>
    public const double NoRow = double.PositiveInfinity;

    public required TableSource Source { get; init; }

    /// <summary>Row by row.</summary>
    public required double[] Values { get; init; }

    /// <summary>How many values a row has. A table in several parts has a row for each value.</summary>
    public required int Width { get; init; }

    /// <summary>The files or sheets that its cells came from, in their order.</summary>
    public required IReadOnlyList<TablePart> Parts { get; init; }

    /// <summary>The cells whose number has the flag of a break in its series.</summary>
    public required int[] FlaggedBreaks { get; init; }

    /// <summary>The entity, or where a flow is from.</summary>
    public required KeyColumn First { get; init; }

    /// <summary>Where a flow goes to, or which of an entity's two totals this is.</summary>
    public required KeyColumn? Second { get; init; }

    /// <summary>For totals: whether each label of <see cref="Second"/> means out.</summary>
    public required bool[]? IsOut { get; init; }

    public required KeyColumn PeriodKey { get; init; }

    /// <summary>One for each label of <see cref="PeriodKey"/>.</summary>
    public required LabelledPeriod[] Periods { get; init; }

    /// <summary>False where the file names no period, and so has just one.</summary>
    public required bool HasPeriods { get; init; }

    public bool IsMatrix => Parts[0].Layout.IsMatrix;

    /// <summary>The labels that <see cref="LeaveOut"/> took.</summary>
    public List<string> LeftOut { get; } = [];

    public string File => Source.Name;

    public int Rows => Values.Length / Width;

    /// <summary>The keys whose labels are entities.</summary>
    public KeyColumn[] EntityKeys => Second is null || IsOut is not null ? [First] : [First, Second];

    /// <summary>Which of a key's labels a cell is filed under.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Id(KeyColumn? key, int cell) => key is null ? 0 : key[key.IsAcross ? ColumnOf(cell) : RowOf(cell)];

    public Place PlaceOf(int cell) => PartOf(ref cell).PlaceOf(cell);

    /// <summary>Such as <c>line 5</c>, with the name of its file where there are several.</summary>
    public string LineOf(int cell) => $"line {PlaceOf(cell).Line}{(PlaceOf(cell).File == File ? "" : $" of {PlaceOf(cell).File}")}";

    public string HeaderOf(int cell)
    {
        var part = PartOf(ref cell);
        return part.Layout.Header.Names[part.ColumnOf(cell)];
    }

    /// <summary>Whether the header that the user gives for a role plays that role here.</summary>
    public bool Heeds(Role role) => Source.Columns.ContainsKey(role.Name) && Parts.Any(part => LayoutChecks.Heeds(part.Layout, role));

    /// <summary>Such as <c>'A' to 'B' in 2008Q1</c>.</summary>
    public string Describe(int cell) => string.Join(" to ", EntityKeys.Select(key => Phrase.Quote(key.Labels[Id(key, cell)])))
        + (HasPeriods ? $" in {Periods[Id(PeriodKey, cell)].Label}" : "");

    public void LeaveOut(KeyColumn key, bool[] labels)
    {
        LeftOut.AddRange(key.Labels.Where((_, id) => labels[id]));
        for (var cell = labels.Contains(true) ? 0 : Values.Length; cell < Values.Length; cell++)
        {
            Values[cell] = labels[Id(key, cell)] ? NoRow : Values[cell];
        }
    }

    public void ReportDuplicate(int cell, int earlier, Findings findings)
    {
        (earlier, cell) = (Math.Min(cell, earlier), Math.Max(cell, earlier));
        if (Parts.FirstOrDefault(part => part.Repeats.Distinctions.Count > 0)?.Repeats is { } repeats)
        {
            findings.Problem(repeats.Place, repeats.Message);
            return;
        }

        findings.Problem(PlaceOf(cell), () => $"{Describe(cell)} is also on {LineOf(earlier)}"
            + (Describe(earlier) == Describe(cell) ? "" : $", as {Describe(earlier)}")
            + (PlaceOf(cell) == PlaceOf(earlier)
                ? ". A label comes twice in the header. If tables stand side by side, name one with 'range'."
                : ". Remove one, or add them up."));
    }

    // Long tables have one or two values in a row, and a division for each would cost as much as parsing them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int cell) => Width <= 2 ? cell >> (Width - 1) : cell / Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ColumnOf(int cell) => cell - (RowOf(cell) * Width);

    private TablePart PartOf(ref int cell)
    {
        var part = 0;
        for (; cell >= Parts[part].Cells; part++)
        {
            cell -= Parts[part].Cells;
        }

        return Parts[part];
    }
}

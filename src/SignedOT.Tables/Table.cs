using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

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

    /// <summary>The header of each column of values.</summary>
    public required string[] Headers { get; init; }

    /// <summary>The line of each row.</summary>
    public required int[] Lines { get; init; }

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

    public required bool IsMatrix { get; init; }

    public string File => Source.Name;

    public int Width => Headers.Length;

    /// <summary>The keys whose labels are entities.</summary>
    public KeyColumn[] EntityKeys => Second is null || IsOut is not null ? [First] : [First, Second];

    /// <summary>Which of a key's labels a cell is filed under.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Id(KeyColumn? key, int cell) => key is null ? 0 : key[key.IsAcross ? cell % Width : cell / Width];

    public Place PlaceOf(int cell) => new(File, Lines[cell / Width]);

    /// <summary>Such as <c>'A' to 'B' in 2008Q1</c>.</summary>
    public string Describe(int cell) => string.Join(" to ", EntityKeys.Select(key => Phrase.Quote(key.Labels[Id(key, cell)])))
        + (HasPeriods ? $" in {Periods[Id(PeriodKey, cell)].Label}" : "");

    public void LeaveOut(KeyColumn key, bool[] labels)
    {
        for (var cell = labels.Contains(true) ? 0 : Values.Length; cell < Values.Length; cell++)
        {
            Values[cell] = labels[Id(key, cell)] ? NoRow : Values[cell];
        }
    }

    public void ReportDuplicate(int cell, int earlier, Findings findings)
    {
        (earlier, cell) = (Math.Min(cell, earlier), Math.Max(cell, earlier));
        findings.Problem(PlaceOf(cell), () => $"{Describe(cell)} is also on line {PlaceOf(earlier).Line}"
            + (Describe(earlier) == Describe(cell) ? "" : $", as {Describe(earlier)}")
            + ". Remove one, or add them up. If another column tells them apart, choose with data.where."
            + (HasPeriods ? "" : " If it is a period, name its column with data.columns."));
    }
}

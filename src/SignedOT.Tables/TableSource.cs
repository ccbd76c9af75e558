namespace SignedOT.Tables;

internal enum DecimalMark
{
    Auto,
    Point,
    Comma,
}

internal enum DateOrder
{
    Auto,
    DayFirst,
    MonthFirst,
}

/// <summary>What a blank or NA value stands for.</summary>
internal enum MissingPolicy
{
    Refuse,
    Zero,
    Carry,
    Absent,
}

/// <summary>A table that a study names, and what the study says about reading it.</summary>
/// <param name="Name">A path or a dataset, as typed.</param>
/// <param name="NamedAt">Where the study names it.</param>
internal sealed record TableSource(string Name, Place NamedAt)
{
    public string? Sheet { get; init; }

    /// <summary>The code page of a file that is not Unicode.</summary>
    public string? Encoding { get; init; }

    public DecimalMark Decimal { get; init; }

    public DateOrder Dates { get; init; }

    public MissingPolicy Missing { get; init; }

    /// <summary>The user's own header, by role.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>The values to keep, by header.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Where { get; init; } = new Dictionary<string, IReadOnlyList<string>>();

    /// <summary><see cref="Columns"/> were written for the study's main table, so this one need not have them.</summary>
    public bool ColumnsAreInherited { get; init; }

    /// <summary><see cref="Where"/> was written for the study's main table, so this one need not have its columns.</summary>
    public bool WhereIsInherited { get; init; }
}

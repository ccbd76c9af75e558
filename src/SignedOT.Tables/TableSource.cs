using SignedOT.Tables.Formats;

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

/// <summary>Which way the flows of a table run.</summary>
internal enum Direction
{
    /// <summary>As the file says, or else as written.</summary>
    Auto,

    /// <summary>From the rows of a matrix to its columns, or from the column 'from' to the column 'to'.</summary>
    AsWritten,
    Reversed,
}

/// <summary>A table, and what the user says about reading it.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="NamedAt">Where the user names it.</param>
internal sealed record TableSource(string Name, Place NamedAt)
{
    /// <summary>It was named by a list or a pattern, so a file's name may give its period.</summary>
    public bool IsSeries { get; init; }

    /// <summary>A name or a pattern for the files of an archive.</summary>
    public string? Member { get; init; }

    /// <summary>A name or a pattern.</summary>
    public string? Sheet { get; init; }

    public CellRange? Range { get; init; }

    public Direction Direction { get; init; }

    /// <summary>The zone in which periods that are stored in UTC are meant.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Numbers or words that stand for a missing value.</summary>
    public IReadOnlyList<string> MissingCodes { get; init; } = [];

    /// <summary>The code page of a file that is not Unicode.</summary>
    public string? Encoding { get; init; }

    public DecimalMark Decimal { get; init; }

    public DateOrder Dates { get; init; }

    public MissingPolicy Missing { get; init; }

    /// <summary>The study has no flow from an entity to itself, so none can be missing.</summary>
    public bool IgnoresSelfFlows { get; init; }

    /// <summary>The user's own header, by role.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>By role, the headers that come before the one in <see cref="Columns"/>, where a label is in several columns.</summary>
    public IReadOnlyDictionary<string, string[]> Groups { get; init; } = new Dictionary<string, string[]>();

    /// <summary>The values to keep, by header.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Where { get; init; } = new Dictionary<string, IReadOnlyList<string>>();

    /// <summary><see cref="Columns"/> were written for the study's main table, so this one need not have them.</summary>
    public bool ColumnsAreInherited { get; init; }

    /// <summary><see cref="Where"/> was written for the study's main table, so this one need not have its columns.</summary>
    public bool WhereIsInherited { get; init; }
}

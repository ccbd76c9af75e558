namespace SignedOT.Tables.Layouts;

/// <summary>Where a table's labels and values are in its grid.</summary>
/// <param name="Header">Its header.</param>
/// <param name="ValueColumns">The columns of numbers.</param>
internal sealed record Layout(Header Header, int[] ValueColumns)
{
    /// <summary>The column of each label that runs down the rows.</summary>
    public Dictionary<Role, int> Down { get; init; } = [];

    /// <summary>Each label that the header gives, for every column of values.</summary>
    public Dictionary<Role, string[]> Across { get; init; } = [];

    /// <summary>The roles that were found by their header.</summary>
    public Role[] Named { get; init; } = [];

    public bool IsMatrix => Across.ContainsKey(Role.To);

    public bool IsWide => Across.ContainsKey(Role.Period);
}

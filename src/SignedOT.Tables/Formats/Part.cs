namespace SignedOT.Tables.Formats;

/// <summary>Something in a file that may hold a table: the file itself, a member of an archive, or a sheet of either.</summary>
/// <param name="Grids">The ways to cut it into cells, likeliest first. It may throw <see cref="UnreadableFileException"/>.</param>
internal sealed record Part(Func<Findings, IEnumerable<Grid>> Grids)
{
    public string? Member { get; init; }

    public string? Sheet { get; init; }

    /// <summary>Its workbook has other sheets too.</summary>
    public bool HasOtherSheets { get; init; }
}

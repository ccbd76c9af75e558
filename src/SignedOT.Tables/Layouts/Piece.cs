using SignedOT.Protocol;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Somewhere that the table may be, and what was found there.</summary>
internal sealed record Piece(string File, Part Part)
{
    public List<Grid> Grids { get; init; } = [];

    public Findings Findings { get; } = new();

    public Layout? Layout { get; init; }

    public Block? Block { get; init; }

    public UnreadableFileException? Error { get; init; }

    public string Title => Block?.ToString() ?? Part.Member ?? Part.Sheet ?? File;

    public string Path =>
        string.Join('/', new[] { Stem(Part.Member), Part.Sheet, Block?.Title }.Where(name => !string.IsNullOrEmpty(name)));

    /// <summary>As <see cref="Path"/>, from the name of its file on.</summary>
    public string FullPath => $"{Stem(File)}/{Path}";

    public string Name(bool alone) => File + (Part.Member is null ? "" : $"/{Part.Member}")
        + (alone || !Part.HasOtherSheets ? "" : $", sheet {Phrase.Quote(Part.Sheet!)}");

    private static string Stem(string? name) => name is null ? ""
        : System.IO.Path.GetExtension(name) is [_, > '9', ..] and { Length: < 9 } extension ? Stem(name[..^extension.Length])
        : name;
}

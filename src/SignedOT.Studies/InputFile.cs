using SignedOT.Protocol;

namespace SignedOT.Studies;

/// <summary>One of a study's tables, as the user saved it. Its format is told from its bytes, never from its name.</summary>
/// <param name="name">As the study file writes it: a path, or <c>dataset:NAME</c>.</param>
/// <param name="content">The file's bytes.</param>
/// <param name="datasetVersion">For a dataset, the version that these bytes are.</param>
internal sealed class InputFile(string name, ReadOnlyMemory<byte> content, int? datasetVersion = null)
{
    private readonly Lazy<ContentHash> _hash = new(() => ContentHash.Of(content.Span));

    public string Name => name;

    public ReadOnlyMemory<byte> Content => content;

    public int? DatasetVersion => datasetVersion;

    public ContentHash Hash => _hash.Value;
}

using System.Text;
using SignedOT.Protocol;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies;

/// <summary>A study file and the tables that it names, unread. Compiling a bundle touches no disk.</summary>
/// <param name="studyName">The study file's name, for messages.</param>
/// <param name="study">The study file's bytes.</param>
/// <param name="files">The tables.</param>
/// <param name="analysis">False skips the baselines and the costly statistics.</param>
internal sealed class StudyBundle(string studyName, ReadOnlyMemory<byte> study, IEnumerable<InputFile> files, bool analysis)
{
    public const string DatasetPrefix = "dataset:";

    public string StudyName => studyName;

    public ReadOnlyMemory<byte> Study => study;

    /// <summary>Sorted by name.</summary>
    public IReadOnlyList<InputFile> Files { get; } = [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)];

    public bool Analysis => analysis;

    /// <summary>Equal for two bundles exactly when all that they hold is equal.</summary>
    public ContentHash Key
    {
        get
        {
            var parts = Files.Select(file => $"{file.Name.Length}:{file.Name} {file.Hash} {file.DatasetVersion}");
            var text = $"{studyName.Length}:{studyName} {ContentHash.Of(study.Span)} {analysis}\n{string.Join('\n', parts)}";
            return ContentHash.Of(Encoding.UTF8.GetBytes(text));
        }
    }

    /// <summary>Reads a study file and the local files that it names. Datasets are left to the caller.</summary>
    /// <exception cref="InvalidInputException">A file cannot be read.</exception>
    public static StudyBundle Load(string path, bool analysis)
    {
        var (name, findings) = (Path.GetFileName(path), new Findings());
        var content = LocalFile.Read(path, new Place(""), findings) ?? throw findings.Refusal();
        var sources = StudySettings.Read(content, name, findings)?.Tables.Select(table => table.Source) ?? throw findings.Refusal();
        var (files, complete) = (new List<InputFile>(), true);
        foreach (var source in sources.DistinctBy(source => source.Name).Where(source => DatasetName(source.Name) is null))
        {
            var bytes = LocalFile.Read(
                Path.Combine(Path.GetDirectoryName(path) ?? "", source.Name.Replace('\\', '/')), source.NamedAt, findings);
            files.Add(new InputFile(source.Name, bytes));
            complete &= bytes is not null;
        }

        // The study's other problems wait for compiling, which lists them together with the tables' own.
        return complete ? new StudyBundle(name, content, files, analysis) : throw findings.Refusal();
    }

    /// <returns>The NAME of <c>dataset:NAME</c>, or null for a path.</returns>
    public static string? DatasetName(string table) =>
        table.StartsWith(DatasetPrefix, StringComparison.Ordinal) ? table[DatasetPrefix.Length..] : null;

    /// <summary>The NAME of each <c>dataset:NAME</c> that the study refers to and that the bundle does not hold yet.</summary>
    public IReadOnlyList<string> MissingDatasets() =>
    [
        .. (StudySettings.Read(study, studyName, new Findings())?.Tables ?? [])
            .Select(table => table.Source.Name).Except(Files.Select(file => file.Name)).Select(DatasetName).OfType<string>(),
    ];

    public StudyBundle WithDataset(string name, ReadOnlyMemory<byte> content, int version) => new(
        studyName,
        study,
        [.. Files.Where(file => file.Name != DatasetPrefix + name), new InputFile(DatasetPrefix + name, content, version)],
        analysis);
}

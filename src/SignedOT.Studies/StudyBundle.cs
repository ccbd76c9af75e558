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
        var requests = StudySettings.Read(content, name, findings)?.Tables ?? throw findings.Refusal();
        var (folder, problems) = (Path.GetDirectoryName(path) ?? "", findings.ProblemCount);
        var wanted = new List<(string Name, Place NamedAt)>();
        foreach (var (typed, place) in requests.SelectMany(request => request.Files.Select(file => (file, request.Source.NamedAt))))
        {
            var names = DatasetName(typed) is not null ? []
                : !TableFiles.IsPattern(typed) || File.Exists(Path.Combine(folder, typed)) ? [typed]
                : TableFiles.Among(TableFiles.OnDisk(folder, typed).Where(file => file != name), typed, requests);
            wanted.AddRange(names.Select(own => (own, place)));
            if (names.Count == 0 && DatasetName(typed) is null)
            {
                findings.Problem(place, $"No file matches {Phrase.Quote(Path.Combine(folder, typed), 200)}.");
            }
        }

        var files = LocalFile.ReadAll(folder, [.. wanted.DistinctBy(file => file.Name)], findings);

        // The study's other problems wait for compiling, which lists them together with the tables' own.
        return findings.ProblemCount == problems ? new StudyBundle(name, content, files, analysis) : throw findings.Refusal();
    }

    /// <returns>The NAME of <c>dataset:NAME</c>, or null for a path.</returns>
    public static string? DatasetName(string table) =>
        table.StartsWith(DatasetPrefix, StringComparison.Ordinal) ? table[DatasetPrefix.Length..] : null;

    /// <summary>The NAME of each <c>dataset:NAME</c> that the study refers to and that the bundle does not hold yet.</summary>
    public IReadOnlyList<string> MissingDatasets() =>
    [
        .. (StudySettings.Read(study, studyName, new Findings())?.Tables ?? [])
            .SelectMany(table => table.Files).Except(Files.Select(file => file.Name)).Select(DatasetName).OfType<string>(),
    ];

    public StudyBundle WithDataset(string name, ReadOnlyMemory<byte> content, int version) => new(
        studyName,
        study,
        [.. Files.Where(file => file.Name != DatasetPrefix + name), new InputFile(DatasetPrefix + name, content, version)],
        analysis);
}

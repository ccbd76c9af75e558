using SignedOT.Protocol;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Every table that a study names, read side by side.</summary>
internal sealed class StudyTables
{
    private readonly Dictionary<TableRequest, Table?> _tables = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<TableRequest> _flawed = new(ReferenceEqualityComparer.Instance);

    public StudyTables(StudyBundle bundle, StudySettings study, Findings findings)
    {
        var files = study.Tables.Select(request => Find(bundle, request.Source, findings)).ToArray();
        var read = findings.InParallel(files.Length, (k, own) =>
        {
            var (source, shape) = study.Tables[k];
            object? table = files[k] is not { } file ? null
                : shape == TableShape.Entities ? EntityTable.Read(file.Content, source, own)
                : TableReader.Read(file.Content, source, shape, own);

            // Hashed here, where it shares the cores with the other files.
            _ = files[k]?.Hash;
            return (Table: table, IsFlawed: own.ProblemCount > 0);
        });
        for (var k = 0; k < read.Length; k++)
        {
            _tables[study.Tables[k]] = read[k].Table as Table;
            Entities ??= read[k].Table as EntityTable;
            if (read[k].IsFlawed)
            {
                _flawed.Add(study.Tables[k]);
            }
        }

        Records = [.. files.OfType<InputFile>().Distinct().Select(Record)];
    }

    /// <summary>Null where the study has none, or after a problem.</summary>
    public EntityTable? Entities { get; }

    public IReadOnlyList<InputRecord> Records { get; }

    /// <summary>Null where there is no request, or after a problem.</summary>
    public Table? this[TableRequest? request] => request is null ? null : _tables[request];

    /// <summary>Some of its numbers or rows were refused, so its sums mean nothing.</summary>
    public bool IsFlawed(TableRequest request) => _flawed.Contains(request);

    private static InputFile? Find(StudyBundle bundle, TableSource source, Findings findings)
    {
        var file = bundle.Files.FirstOrDefault(file => file.Name == source.Name);
        if (file is null)
        {
            findings.Problem(source.NamedAt, StudyBundle.DatasetName(source.Name) is { } dataset
                ? $"There is no dataset {Phrase.Quote(dataset)} here. Store one with 'signedot dataset put', and use the same store or "
                    + "server."
                : $"The file {Phrase.Quote(source.Name)} was not sent with the study.");
        }
        else if (file.Content.Length > Limits.FileBytes)
        {
            findings.Problem(
                source.NamedAt, $"{source.Name} is larger than {Limits.FileBytes >> 20} MiB, which is the limit for one file.");
            return null;
        }

        return file;
    }

    private static InputRecord Record(InputFile file)
    {
        var record = new InputRecord { Name = file.Name, Sha256 = file.Hash.ToByteString(), Bytes = file.Content.Length };
        if (file.DatasetVersion is { } version)
        {
            record.DatasetVersion = version;
        }

        return record;
    }
}

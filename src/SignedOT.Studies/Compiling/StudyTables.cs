using SignedOT.Protocol;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Formats;

namespace SignedOT.Studies.Compiling;

/// <summary>Every table that a study names, read side by side.</summary>
internal sealed class StudyTables
{
    private readonly Dictionary<TableRequest, Table?> _tables = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<TableRequest> _flawed = new(ReferenceEqualityComparer.Instance);

    public StudyTables(StudyBundle bundle, StudySettings study, Findings findings)
    {
        var (files, allowance) = (study.Tables.Select(request => Find(bundle, study, request, findings)).ToArray(), new Allowance());
        var read = findings.InParallel(files.Length, (k, own) =>
        {
            var (source, shape) = study.Tables[k];
            var contents = files[k].ConvertAll(file => new TableFile(file.Name, file.Content));
            object? table = contents.Count == 0 ? null
                : shape == TableShape.Entities ? EntityTable.Read(contents, source, allowance, own)
                : TableReader.Read(contents, source with { IgnoresSelfFlows = study.ForbidSelfFlows }, shape, allowance, own);

            // Hashed here, where it shares the cores with the other files.
            files[k].ForEach(file => _ = file.Hash);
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

        Records = [.. files.SelectMany(own => own).Distinct().Select(Record)];
        if (Array.TrueForAll(read, each => each.Table is not null) && study.Data.Main is [var main, ..])
        {
            WarnOfIdleColumns(main.Source, findings);
        }
    }

    /// <summary>Null where the study has none, or after a problem.</summary>
    public EntityTable? Entities { get; }

    public IReadOnlyList<InputRecord> Records { get; }

    /// <summary>Null where there is no request, or after a problem.</summary>
    public Table? this[TableRequest? request] => request is null ? null : _tables[request];

    /// <summary>Some of its numbers or rows were refused, so its sums mean nothing.</summary>
    public bool IsFlawed(TableRequest request) => _flawed.Contains(request);

    /// <returns>None after a problem.</returns>
    private static List<InputFile> Find(StudyBundle bundle, StudySettings study, TableRequest request, Findings findings)
    {
        var (sent, place, problems) = (bundle.Files.ToLookup(file => file.Name), request.Source.NamedAt, findings.ProblemCount);
        var files = new List<InputFile>();
        foreach (var name in request.Files)
        {
            var names = sent.Contains(name)
                ? [name]
                : TableFiles.IsPattern(name) ? TableFiles.Among(sent.Select(file => file.Key), name, study.Tables) : [];
            files.AddRange(names.Select(own => sent[own].First()));
            if (names.Count == 0)
            {
                findings.Problem(place, StudyBundle.DatasetName(name) is { } dataset
                    ? $"There is no dataset {Phrase.Quote(dataset)} here. Store one with 'signedot dataset put', and use the same store or "
                        + "server."
                    : $"The file {Phrase.Quote(name)} was not sent with the study.");
            }
        }

        foreach (var file in files.Where(file => file.Content.Length > Limits.FileBytes))
        {
            findings.Problem(place, $"{file.Name} is larger than {Limits.FileBytes >> 20} MiB, which is the limit for one file.");
        }

        return findings.ProblemCount == problems ? [.. files.Distinct()] : [];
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

    // A header that is given for the main table may be meant for any other, so only all of them together show it to be idle.
    private void WarnOfIdleColumns(TableSource main, Findings findings)
    {
        foreach (var role in Role.All.Where(role => main.Columns.ContainsKey(role.Name)))
        {
            if (!_tables.Values.Any(table => table?.Heeds(role) == true) && Entities?.Heeds(role) != true)
            {
                findings.Warning(
                    $"'columns: {{{role.Name}: {Setting.Text(main.Columns[role.Name])}}}' changes nothing: none of the study's "
                    + $"tables has that column as its '{role.Name}'.");
            }
        }
    }
}

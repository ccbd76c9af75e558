using System.Text;
using SignedOT.Protocol;

namespace SignedOT.Studies.Starting;

/// <summary>A commented study file that suits a totals or flows file.</summary>
/// <param name="Text">The study file.</param>
/// <param name="Reading">How the table was read, in a few lines.</param>
/// <param name="Notices">What was found in the data, and what the user should check.</param>
internal sealed record StudyDraft(string Text, IReadOnlyList<string> Reading, IReadOnlyList<Notice> Notices)
{
    private const int DatesToLearnFrom = 8;

    /// <param name="dataPaths">The totals or flows: a file, or a file for each period, perhaps as a pattern.</param>
    /// <param name="studyPath">Where the caller will save the text: paths in it are relative to that.</param>
    /// <exception cref="InvalidInputException">The files cannot be read as totals or flows.</exception>
    public static StudyDraft For(IReadOnlyList<string> dataPaths, string studyPath)
    {
        var (findings, folder) = (new Findings(), Path.GetDirectoryName(Path.GetFullPath(studyPath)) ?? ".");
        string Relative(string path) => Path.GetRelativePath(folder, path).Replace('\\', '/');

        var paths = dataPaths.SelectMany(Matching).Distinct();
        var files = LocalFile.ReadAll("", [.. paths.Select(path => (path, new Place("")))], findings)
            .ConvertAll(file => new InputFile(Relative(file.Name), file.Content));
        findings.ThrowIfAnyProblem();
        var typed = dataPaths is [var only]
            ? Setting.Text(Relative(only))
            : $"[{string.Join(", ", dataPaths.Select(path => Setting.Text(Relative(path))))}]";
        var isSeries = files.Count > 1 || files[0].Name != Relative(dataPaths[0]);
        var source = new TableSource(typed, new Place(files[0].Name)) { IsSeries = isSeries };
        var data = DataProfile.Of(files.ConvertAll(file => new TableFile(file.Name, file.Content)), source);
        var name = source.IsSeries ? Path.GetFileNameWithoutExtension(studyPath) : Path.GetFileName(files[0].Name).Split('.')[0];
        var text = Compose(data, typed, name);
        var study = StudyCompiler.Compile(new StudyBundle("study.yaml", Encoding.UTF8.GetBytes(text), files, analysis: false));
        var subject = files.Count > 1 ? $"The {files.Count} files have" : $"{files[0].Name} has";
        return new StudyDraft(text, study.Reading, [.. Remarks(data, subject), .. study.Plan.Notices]);
    }

    private static List<string> Matching(string path) =>
        TableFiles.IsPattern(path) && !File.Exists(path) && TableFiles.OnDisk("", path) is [_, ..] found
            ? [.. found.Order(StringComparer.Ordinal)]
            : [path];

    private static IEnumerable<Notice> Remarks(DataProfile data, string subject)
    {
        static Notice Remark(NoticeKind kind, string text) => new() { Kind = kind, Text = text };

        var (sides, timeline) = (data.Panel.Sides, data.Panel.Timeline);
        var entities = (sides.TwoSided ? $"{Phrase.Whole(sides.RowCount)} by " : "") + Phrase.Count(sides.ColumnCount, "entity");
        yield return Remark(NoticeKind.Note,
            $"{subject} {(data.IsFlows ? "flows" : "totals")} for {entities} over {Phrase.Count(timeline.Count, "period")} "
                + $"({timeline.Span}).");
        yield return Remark(NoticeKind.Note, $"Check 'values: {(data.Levels ? "levels" : "changes")}': {Reason(data)}.");
        foreach (var column in data.Distinctions)
        {
            var found = $"Rows repeat, and the column {Phrase.Quote(column.Header)} tells them apart: it has "
                + $"{Phrase.Labels(column.Values, 8)}.";
            yield return column.Choice is null
                ? Remark(NoticeKind.Note, $"{found} The study takes it for the period.")
                : Remark(NoticeKind.Warning,
                    $"{found} The study keeps one with 'where: {{{Condition(column)}}}'. Check that it is the one you mean.");
        }

        if (sides.TwoSided)
        {
            var shared = sides.Rows.Labels.Where(label => sides.Columns.Find(label) >= 0).ToList();
            yield return Remark(NoticeKind.Warning,
                $"Check 'two_sided: true': flows run from {Phrase.Labels(sides.Rows.Labels, 3)} to another set, "
                + $"{Phrase.Labels(sides.Columns.Labels, 3)}. " + (shared.Count == 0
                    ? "If the second are the same entities, spell them alike. If they are figures about the first, give the file as "
                        + "data.totals."
                    : $"{Phrase.Labels(shared, 3)} can then have a flow to itself, and no label is checked against the other side."));
        }
    }

    private static string Condition(Distinction column) => $"{Setting.Text(column.Name)}: {Setting.Text(column.Choice ?? "")}";

    private static string Reason(DataProfile data) => (data.Levels, data.Panel.Dates.Length) switch
    {
        (true, 1) => "the totals are of one date and none is negative, so they look like balance sheets",
        (true, _) => "few values are negative, so they look like stocks",
        (false, 1) => "there is one period, so there is nothing to difference",
        _ => "many values are negative, so they look like changes",
    };

    private static string Compose(DataProfile data, string file, string name)
    {
        var (dates, twoSided) = (data.Panel.Timeline.Labels, data.Panel.Sides.TwoSided);
        var missing = !data.HasMissing ? "refuse" : data.Levels && !data.IsFlows ? "carry" : "zero";
        var balance = data.Imbalance <= Panels.Balancing.Rounding ? "refuse" : data.Imbalance < 0.01 ? "spread" : "outside";
        var validates = data.IsFlows && dates.Count >= 4;
        var learns = data.Levels && dates.Count >= DatesToLearnFrom && !data.HasNegativeTotals;
        var hasChanges = !data.Levels || dates.Count > 1;
        string?[] lines =
        [
            Line($"name: {Setting.Text(name)}"),
            "",
            "data:",
            data.IsFlows
                ? Line($"  flows: {file}", "the estimates see only the totals; the flows score them")
                : Line($"  totals: {file}"),
            .. data.Distinctions.Where(column => column.Choice is null)
                .Select(column => $"  columns: {{period: {Setting.Text(column.Name)}}}"),
            data.Distinctions.Any(column => column.Choice is not null) ? "  where:" : null,
            .. data.Distinctions.Where(column => column.Choice is not null)
                .Select(column => Line($"    {Condition(column)}", $"the file has {Phrase.Labels(column.Values, 12)}")),
            Line($"  values: {(data.Levels ? "levels" : "changes")}", "levels: differenced from period to period. changes: used as given"),
            twoSided ? Line("  two_sided: true", "the rows and the columns are separate sets") : null,
            data.IsFlows ? null : Line($"  balance: {balance}", balance == "refuse"
                ? "out and in balance. If they stop doing so: spread, or outside"
                : $"out and in differ by up to {Phrase.Percent(data.Imbalance)}. spread: scale both. outside: one more entity takes it up"),
            Line($"  missing: {missing}", "a blank or NA value: refuse, zero, carry (the last one forward) or absent"),
            data.SuspectCodes.Count == 0 ? null : Line(
                $"  # missing_codes: [{string.Join(", ", data.SuspectCodes.Select(Phrase.Number))}]", "if these stand for withheld values"),
            Line("  # unit: EUR million", "for the report's axes"),
            Line("  # entities: entities.csv", "entity, then any of size, capital (for DebtRank) and attributes"),
            Line("  # cost: cost.csv", "from, to, value"),
            "",
            "model:",
            twoSided ? null : Line($"  self_flows: {(data.NeedsSelfFlows ? "allow" : "forbid")}",
                data.NeedsSelfFlows ? "these data need flows from an entity to itself" : "no entity lends to itself; or allow"),
            Line($"  order: {(data.Levels ? "size" : "name")}", "name, size or file: neighbours in this order count as alike"),
            "",
            "sweep:",
            Line("  generators:", "what counts as a smooth coupling"),
            Line("    - local", "closest to maximum entropy"),
            "    - complete",
            "    - {name: half, kind: path, exponent: 0.5}",
            Line("  references:", "how large each flow is expected to be"),
            learns ? Line("    - learned", "from how the totals move together; or size") : data.Levels ? "    - size" : "    - uniform",
            data.Levels ? null : Line("    # - size", "estimates far better; with changes it needs a size column in data.entities"),
            "    # - {kind: gravity, distance: distance.csv, decay: 1}",
            Line("  # epsilon: [1, 10, 100]", "matters only with a cost"),
            "  # epsilon_scale: relative",
            "",
            validates ? "validation:" : null,
            validates
                ? Line($"  until: {Setting.Text(dates[dates.Count / 2])}", "choose the setting up to here, and report it after")
                : null,
            validates ? "" : null,
            hasChanges ? Line("uncertainty: {level: 0.8}", "an interval around each estimated flow") : null,
            hasChanges ? "" : null,
            "analysis:",
            Line($"  basis: {(data.Levels ? "path" : "laplacian")}", "path suits entities that are ranked by size"),
        ];
        return string.Join('\n', lines.OfType<string>()) + "\n";
    }

    private static string Line(string setting, string comment = "") => comment == "" ? setting : $"{setting,-29} # {comment}";
}

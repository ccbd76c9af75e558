using System.Text;
using SignedOT.Protocol;

namespace SignedOT.Studies.Starting;

/// <summary>A commented study file that suits a totals or flows file.</summary>
/// <param name="Text">The study file.</param>
/// <param name="Notes">What was found in the data, and what the user should check, a line each.</param>
internal sealed record StudyDraft(string Text, IReadOnlyList<string> Notes)
{
    /// <param name="dataPath">The totals or flows file.</param>
    /// <param name="studyPath">Where the caller will save the text: paths in it are relative to that.</param>
    /// <exception cref="InvalidInputException">The file cannot be read as totals or flows.</exception>
    public static StudyDraft For(string dataPath, string studyPath)
    {
        var findings = new Findings();
        var content = LocalFile.Read(dataPath, new Place(""), findings) ?? throw findings.Refusal();
        var file = Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(studyPath)) ?? ".", dataPath).Replace('\\', '/');
        var data = DataProfile.Of(file, content);
        var text = Compose(data, file);
        var bundle = new StudyBundle("study.yaml", Encoding.UTF8.GetBytes(text), [new InputFile(file, content)], analysis: false);
        var (plan, sides, timeline) = (StudyCompiler.Compile(bundle).Plan, data.Panel.Sides, data.Panel.Timeline);
        var entities = (sides.TwoSided ? $"{Phrase.Whole(sides.RowCount)} by " : "") + Phrase.Count(sides.ColumnCount, "entity");
        var periods = $"{Phrase.Count(timeline.Count, "period")} ({timeline.Span})";
        return new StudyDraft(text,
        [
            $"{file} has {(data.IsFlows ? "flows" : "totals")} for {entities} over {periods}.",
            $"Check 'values: {(data.Levels ? "levels" : "changes")}': {Reason(data)}.",
            .. plan.Notices.Select(notice => notice.Text),
        ]);
    }

    private static string Reason(DataProfile data) => data.Levels ? "few values are negative, so they look like stocks"
        : data.Panel.Dates.Length == 1 ? "there is one period, so there is nothing to difference"
        : "many values are negative, so they look like changes";

    private static string Compose(DataProfile data, string file)
    {
        var (dates, twoSided) = (data.Panel.Timeline.Labels, data.Panel.Sides.TwoSided);
        var missing = !data.HasMissing ? "refuse" : data.Levels && !data.IsFlows ? "carry" : "zero";
        var balance = data.Imbalance <= Panels.Balancing.Rounding ? "refuse" : data.Imbalance < 0.01 ? "spread" : "outside";
        var validates = data.IsFlows && dates.Count >= 4;
        string?[] lines =
        [
            Line($"name: {Scalar(Path.GetFileName(file).Split('.')[0])}"),
            "",
            "data:",
            data.IsFlows
                ? Line($"  flows: {Scalar(file)}", "the estimates see only the totals; the flows score them")
                : Line($"  totals: {Scalar(file)}"),
            Line($"  values: {(data.Levels ? "levels" : "changes")}", "levels: differenced from period to period. changes: used as given"),
            twoSided ? Line("  two_sided: true", "the rows and the columns are separate sets") : null,
            data.IsFlows ? null : Line($"  balance: {balance}", balance == "refuse"
                ? "out and in balance. If they stop doing so: spread, or outside"
                : $"out and in differ by up to {Phrase.Percent(data.Imbalance)}. spread: scale both. outside: one more entity takes it up"),
            Line($"  missing: {missing}", "a blank or NA value: refuse, zero, carry (the last one forward) or absent"),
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
            data.Levels ? "    - size" : "    - uniform",
            data.Levels ? null : Line("    # - size", "estimates far better; with changes it needs a size column in data.entities"),
            "    # - {kind: gravity, distance: distance.csv, decay: 1}",
            Line("  # epsilon: [1, 10, 100]", "matters only with a cost"),
            "  # epsilon_scale: relative",
            "",
            validates ? "validation:" : null,
            validates ? Line($"  until: {Scalar(dates[dates.Count / 2])}", "choose the setting up to here, and report it after") : null,
            validates ? "" : null,
            "analysis:",
            Line($"  basis: {(data.Levels ? "path" : "laplacian")}", "path suits entities that are ranked by size"),
        ];
        return string.Join('\n', lines.OfType<string>()) + "\n";
    }

    private static string Line(string setting, string comment = "") => comment == "" ? setting : $"{setting,-29} # {comment}";

    private static string Scalar(string text) =>
        text is not ("" or "null" or "-") && text.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '/' or '_' or '-')
        ? text
        : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
}

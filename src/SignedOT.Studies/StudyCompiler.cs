using SignedOT.Protocol;
using SignedOT.Studies.Compiling;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies;

/// <summary>A checked study, with the blobs that its plan names.</summary>
internal sealed record CompiledStudy(Plan Plan, BlobSet Blobs)
{
    /// <summary>How each table of numbers was read, in a few lines.</summary>
    public IReadOnlyList<string> Reading { get; init; } = [];
}

/// <summary>Turns a study's files into its plan. The same bundle always gives the same plan.</summary>
internal static class StudyCompiler
{
    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public static CompiledStudy Compile(StudyBundle bundle)
    {
        var (findings, blobs) = (new Findings(), new BlobSet());
        var (study, tables, main) = Read(bundle, findings);
        var problems = findings.ProblemCount;
        var panel = new PanelBuilder(study, main, tables.Entities, findings).Build(blobs) ?? throw findings.Refusal();
        if (!study.Data.Observed && findings.ProblemCount == problems && !study.Data.Main.Any(tables.IsFlawed))
        {
            Balancing.Apply(panel.Dates, panel.Timeline, study.Data.Balance, main[0].File, findings);
        }

        return new CompiledStudy(new PlanBuilder(study, tables, panel, blobs, findings).Build(bundle.Analysis), blobs)
        {
            Reading = [.. study.Tables.Select(request => tables[request]).OfType<Table>().SelectMany(Reading.Describe)],
        };
    }

    /// <exception cref="InvalidInputException">The totals or flows cannot be read.</exception>
    public static TidyTable Tidy(StudyBundle bundle)
    {
        var findings = new Findings();
        var (study, tables, main) = Read(bundle, findings);
        var panel = new PanelBuilder(study, main, tables.Entities, findings).Build(new BlobSet());
        findings.ThrowIfAnyProblem();
        var tidy = study.Data.Observed ? TidyTable.OfFlows(panel!, main[0], study.ForbidSelfFlows) : TidyTable.OfTotals(panel!);
        return main[0].HasPeriods ? tidy : tidy.WithoutPeriods();
    }

    private static (StudySettings Study, StudyTables Tables, Table[] Main) Read(StudyBundle bundle, Findings findings)
    {
        var study = StudySettings.Read(bundle.Study, bundle.StudyName, findings) ?? throw findings.Refusal();
        var tables = new StudyTables(bundle, study, findings);
        var main = study.Data.Main.Select(request => tables[request]).OfType<Table>().ToArray();
        return study.DescribesPanel && main.Length == study.Data.Main.Count ? (study, tables, main) : throw findings.Refusal();
    }
}

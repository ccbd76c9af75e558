using SignedOT.Protocol;
using SignedOT.Reporting.Formats;
using SignedOT.Reporting.Tables;

namespace SignedOT.Reporting.Folder;

/// <summary>The names in an output folder.</summary>
internal static class OutputFiles
{
    public const string Solves = "solves";
    public const string Bands = "bands";
    public const string Scores = "scores";
    public const string Modes = "modes";
    public const string Structures = "structures";
    public const string Changes = "changes";
    public const string ChangeParts = "change-parts";
    public const string Periods = "periods";
    public const string Cores = "cores";
    public const string Reorderings = "reorderings";
    public const string Shocks = "shocks";
    public const string Comovement = "comovement";
    public const string Entities = "entities";
    public const string Couplings = "couplings";
    public const string Levels = "levels";
    public const string Patterns = "patterns";
    public const string Stress = "stress";
    public const string StressEntities = "stress-entities";
    public const string StressRounds = "stress-rounds";
    public const string Draws = "draws";
    public const string Report = "report.html";

    private static readonly string[] Statistics =
        [Periods, Modes, Structures, Cores, Changes, ChangeParts, Reorderings, Shocks, Comovement];

    /// <summary>Every file that any export may write. Nothing else is removed, whatever a manifest lists.</summary>
    public static IEnumerable<string> All =>
        Statistics.Concat([Solves, Bands, Scores, Entities, Patterns, Stress, StressEntities, StressRounds, Draws])
            .SelectMany(table => new[] { TableWriter.FileName(table, ExportFormat.Csv), TableWriter.FileName(table, ExportFormat.Parquet) })
            .Concat(from name in new[] { Couplings, Levels }
                    from format in Enum.GetValues<ExportFormat>()
                    from file in MatrixFile.FileNames(name, format, bounded: true)
                    select file)
            .Concat([Report, Manifest.FileName]);

    public static List<string> Of(Plan plan, ExportOptions options)
    {
        var names = new List<string>();
        AddTables(true, Solves, Bands);
        AddTables(plan.Analysis is not null && plan.HasObservedFlows(), Scores);
        AddTables(plan.Analysis is not null, Statistics);
        AddTables(options.Entities, Entities);
        AddTables(plan.References.Any(reference => reference.Learns()), Patterns);
        AddTables(plan.Stress is not null, Stress, StressEntities);
        AddTables(options.Rounds.Count > 0, StressRounds);
        AddTables(options.Draws.Count > 0, Draws);
        Add(options.WritesCouplings, MatrixFile.FileNames(Couplings, options.Format, options.BoundsCouplings(plan)));
        Add(options.Levels, MatrixFile.FileNames(Levels, options.Format, bounded: plan.Stress?.Draws > 0));
        Add(options.Report, Report);
        Add(true, Manifest.FileName);
        return names;

        void Add(bool wanted, params string[] files) => names.AddRange(wanted ? files : []);

        void AddTables(bool wanted, params string[] tables) =>
            Add(wanted, Array.ConvertAll(tables, table => TableWriter.FileName(table, options.Format)));
    }
}

using System.Text;
using SignedOT.Protocol;
using SignedOT.Reporting.Stress;

namespace SignedOT.Reporting;

/// <summary>Estimates an export's size from its shape, before anything is written.</summary>
internal static class ExportSize
{
    private const double Gigabyte = 1e9;

    /// <returns>Null for an export of up to a gigabyte.</returns>
    public static string? Note(Plan plan, ExportOptions options, Selection selection)
    {
        var bytes = Bytes(plan, options, selection);
        if (bytes <= Gigabyte)
        {
            return null;
        }

        var smaller = options is { WritesCouplings: true, Format: ExportFormat.Csv } ? " --format npy holds couplings in far less." : "";
        return $"This export will write up to about {Wording.Fixed(bytes / Gigabyte, 1)} GB, for " +
            $"{Wording.Count(selection.Solves, "solve")}. --period, --generator, --reference and --epsilon narrow it.{smaller}";
    }

    public static double Bytes(Plan plan, ExportOptions options, Selection selection)
    {
        // Parquet's labels compress to next to nothing, and its numbers hardly at all.
        var text = options.Format != ExportFormat.Parquet;
        var number = text ? 20 : sizeof(double);
        var keys = Width(plan.Periods.Select(period => period.Label)) + Width(plan.Generators.Select(generator => generator.Name))
            + Width(plan.References.Select(reference => reference.Name)) + Width(plan.Settings.Epsilons.Select(epsilon => $"{epsilon}"));
        var (from, to) = (Width(plan.RowLabels), Width(plan.ColumnLabels));
        var (rows, columns) = ((double)plan.RowLabels.Count, plan.ColumnLabels.Count);

        var perSolve = keys + (9 * number) + (plan.BandCount() * (keys + (2.5 * number)));
        perSolve += options.Entities ? (plan.TwoSided ? rows + columns : rows) * (keys + from + (10 * number)) : 0;
        var matrix = rows * columns * (options.Format == ExportFormat.Npy ? sizeof(double) : keys + from + to + number);
        var levels = (double)selection.Dates.Length * selection.Generators.Length * selection.References.Length * selection.Epsilons.Length;
        var bounded = matrix + (2 * rows * columns * (options.Format == ExportFormat.Csv ? number : sizeof(double)));
        perSolve += !options.WritesCouplings ? 0 : options.BoundsCouplings(plan) ? bounded : matrix;
        var draws = new StressSelection(plan, options, selection).Draws.Length;
        return (selection.Solves * perSolve) + (!options.Levels ? 0 : levels * (plan.Stress?.Draws > 0 ? bounded : matrix))
            + (plan.Stress?.Dates.Where(date => selection.Dates.Contains(date.Date)).Sum(Stress) ?? 0);

        // The estimate and maximum entropy have a row for each scenario, and for each entity in each test.
        double Stress(StressDate date) => plan.Stress.References.Intersect(selection.References).Count()
            * ((2 * (plan.Scenarios() + (rows * plan.Stress.Models.Count * plan.Stress.Shocks.Count)) * (keys + from + (5 * number)))
                + ((double)draws * date.Links * (keys + from + to + number)));

        double Width(IEnumerable<string> labels) => text ? labels.Average(label => Encoding.UTF8.GetByteCount(label) + 1) : 0.25;
    }
}

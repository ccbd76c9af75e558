using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>Every setting and baseline, by window.</summary>
internal static class ScoresTable
{
    public static Task WriteAsync(ExportContext export, StudyResults results) => export.WriteTableAsync(
        OutputFiles.Scores,
        [
            .. Column.Texts("method"), .. Keys.Columns.Skip(1), .. Column.Texts("window", "first_period", "last_period"),
            .. Column.Integers("periods", "unconverged"), .. Column.Numbers("wape", "cosine", "sign_agreement"), .. Column.Flags("chosen"),
            .. Column.Integers("dates"), .. Column.Numbers("levels_wape", "levels_cosine", "expected_wape"),
            .. Column.Numbers([.. IntervalScores.Classes.Select(kind => $"coverage_{kind}")]),
        ],
        rows => AddRows(rows, export, results));

    private static void AddRows(Rows rows, ExportContext export, StudyResults results)
    {
        var plan = export.Plan;
        foreach (var window in plan.Windows())
        {
            foreach (var setting in Setting.All(plan).Where(setting => export.Selection.Keeps(setting.ToLabel())))
            {
                rows.Text("signed-ot").Text(plan.Generators[setting.Generator].Name).Text(plan.References[setting.Reference].Name);
                rows.Number(plan.Settings.Epsilons[setting.Epsilon]);
                var levels = results.Levels.Estimate(setting.Reference, window);
                Finish(window, results.Validation.Scores(setting, window), levels, setting);
            }

            foreach (var (position, baseline) in plan.Baselines.Index())
            {
                rows.Text(baseline.Method).Blank().Text(plan.References[baseline.Reference].Name).Blank();
                var levels = results.Levels.Baseline(baseline.Reference, window);
                Finish(window, results.Validation.BaselineScores(position, window), levels, null);
            }
        }

        void Finish(ScoreWindow window, MeanScores scores, MeanScores levels, Setting? setting)
        {
            var (first, last) = plan.PeriodsOf(window);
            rows.Text(window.Name()).Text(plan.Periods[first].Label).Text(plan.Periods[last].Label);
            rows.Integer(scores.Periods).Integer(scores.Unconverged);
            rows.Number(scores.Wape).Number(scores.Cosine).Number(scores.SignAgreement).Flag(setting == results.Chosen);
            rows.Integer(levels.Periods).Number(levels.Wape).Number(levels.Cosine);
            if (setting is { } estimate)
            {
                rows.Number(results.Intervals.ExpectedWape(estimate, window));
                rows.Numbers(results.Intervals.Coverage(estimate, window).Select(share => share ?? double.NaN)).End();
            }
            else
            {
                rows.Blanks(1 + IntervalScores.Classes.Count).End();
            }
        }
    }
}

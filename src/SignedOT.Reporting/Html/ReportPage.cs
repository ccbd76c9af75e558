using System.Buffers;
using System.Text;
using System.Text.Json;
using SignedOT.Protocol;
using SignedOT.Reporting.Html.Sections;

namespace SignedOT.Reporting.Html;

/// <summary>Puts report.html together: text and tables from the sections, their numbers as JSON, and the scripts that draw them.</summary>
internal static class ReportPage
{
    // The page may run only what it holds, and can reach nothing.
    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    public static async Task WriteAsync(
        IStudyArchive study, StudyResults results, StudyMatrices matrices, Stream destination, CancellationToken cancellation)
    {
        var history = await SolveHistory.ReadAsync(study, results.Chosen, cancellation);
        var sections = Sections(study, results, history, matrices).ToList();
        foreach (var section in sections)
        {
            await section.PrepareAsync(cancellation);
        }

        var data = Data(results.Plan, sections);

        await WriteTextAsync(Head(results.Plan) + "<style>\n");
        await CopyAsync("report.css");
        await WriteTextAsync($"</style>\n</head>\n<body>\n{Body(results, sections)}<script type=\"application/json\" id=\"data\">");
        await destination.WriteAsync(data, cancellation);
        await WriteTextAsync("</script>\n<!--\n");
        await CopyAsync("plotly-licence.txt");
        await WriteTextAsync("-->\n");
        foreach (var script in new[] { "plotly.js", "charts.js", "flows.js", "entity.js", "stress.js", "report.js" })
        {
            await WriteTextAsync("<script>\n");
            await CopyAsync(script);
            await WriteTextAsync("\n</script>\n");
        }

        await WriteTextAsync("</body>\n</html>\n");

        ValueTask WriteTextAsync(string text) => destination.WriteAsync(Encoding.UTF8.GetBytes(text), cancellation);

        async Task CopyAsync(string asset)
        {
            await using var content = typeof(ReportPage).Assembly.GetManifestResourceStream(asset)!;
            await content.CopyToAsync(destination, cancellation);
        }
    }

    private static IEnumerable<Section> Sections(IStudyArchive study, StudyResults results, SolveHistory history, StudyMatrices matrices)
    {
        if (history.Chosen.Any(solve => solve is not null))
        {
            var (totals, quantities) = (new PanelTotals(study), Quantity.All(results, history, matrices));
            if (results.Panel is { } panel && results.Plan.Periods.Count > 1)
            {
                yield return new ChangeSection(results, panel, totals);
            }

            if (PatternSection.Of(results, matrices) is { } pattern)
            {
                yield return pattern;
            }

            yield return new CouplingSection(results, quantities, totals);
            yield return new EntitySection(results, quantities, totals);
            if (results.Stress is { } stress)
            {
                yield return new StressSection(results, stress);
            }

            if (results.Estimate.Analysed.Any())
            {
                yield return new CoreSection(results);
                yield return new RiskSection(results);
            }

            yield return new ScalesSection(results, history, totals, matrices.Layout);
            yield return new SweepSection(results, history);
            yield return new AccuracySection(results, history);
        }
        else if (results.Stress is { } stress)
        {
            // Exposures do not depend on the solves.
            yield return new StressSection(results, stress);
        }

        yield return new ReproduceSection(results, study.Id);
    }

    private static string Head(Plan plan)
    {
        var html = new Markup();
        html.Add($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">
            <title>{plan.Name} · SignedOT report</title>
            """);
        return html.ToString();
    }

    private static string Body(StudyResults results, List<Section> sections)
    {
        var html = new Markup();
        ReportOpening.Write(html, results, sections);
        foreach (var section in sections)
        {
            html.Add($"""<section id="{section.Id}"><h2>{section.Title}</h2>""");
            section.WriteText(html);
            html.Add($"</section>");
        }

        html.Add($"""
            <footer>The statistics of scale, structure, risk and change are this project's own definitions, which its manual gives.
            Charts are drawn with plotly.js, © Plotly, Inc., under the MIT licence.</footer>
            """);
        return html.ToString();
    }

    // The writer's default encoder escapes angle brackets, so no label can end the script element that holds this.
    private static ReadOnlyMemory<byte> Data(Plan plan, List<Section> sections)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("unit", plan.Unit);
            json.WriteBoolean("twoSided", plan.TwoSided);
            json.WriteTexts("periods", plan.Periods.Select(period => period.Label));
            json.WriteTexts("bands", plan.BandNames());
            json.WriteTexts("bandMeanings", Enumerable.Range(0, plan.BandCount()).Select(plan.BandMeaning));
            foreach (var section in sections)
            {
                json.WriteStartObject(section.Id);
                section.WriteData(json);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        return buffer.WrittenMemory;
    }
}

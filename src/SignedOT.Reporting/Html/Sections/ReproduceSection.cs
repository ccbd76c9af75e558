using SignedOT.Protocol;
using SignedOT.Reporting.Folder;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>All that is needed to get the same results again.</summary>
internal sealed class ReproduceSection(StudyResults results, string studyId) : Section(results, "reproduce", "Reproducing the run")
{
    public override void WriteText(Markup html)
    {
        html.Paragraph(
            $"This is study {studyId}, written by signedot {Manifest.ProgramVersion}. Save the study below as study.json, in the folder " +
            "of the original study file, and run the command. Everything random is seeded, so the results do not depend on the workers.");
        html.Add($"<pre>signedot run study.json --out results{(Plan.Analysis is null ? " --no-analysis" : "")}</pre>");
        html.Add($"<details><summary>The study, with every default filled in</summary><pre>{Plan.ResolvedStudy}</pre></details>");
        html.Heading("Input files");
        html.Table(
            ["File", "SHA-256", "Bytes"],
            Plan.Inputs.Select(input => new[]
            {
                input.Name + (input.HasDatasetVersion ? $", version {input.DatasetVersion}" : ""),
                Convert.ToHexStringLower(input.Sha256.Span), $"{input.Bytes:N0}",
            }),
            numbersFrom: 2);
        foreach (var (position, note) in Plan.NoticesOf(NoticeKind.Note).Index())
        {
            if (position == 0)
            {
                html.Heading("Notes on the inputs");
            }

            html.Paragraph(note);
        }
    }
}

using System.Globalization;
using SignedOT.Protocol;
using SignedOT.Studies.Panels;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>What a study reads, as lines of its tidy table. Flows of zero are left out, since a layout may or may not list them.</summary>
internal static class TidyLines
{
    public static string[] Lines(this TestStudy study) => Lines(study.Bundle());

    public static string[] Lines(StudyBundle bundle) => Lines(StudyCompiler.Tidy(bundle));

    private static string[] Lines(TidyTable tidy) =>
    [
        .. tidy.Rows.Where(row => row.Values is not [0])
            .Select(row => string.Join(',', row.Labels.Concat(row.Values.Select(value => value.ToString(CultureInfo.InvariantCulture)))))
            .Select(line => tidy.Header[0] == "period" ? line : $"all,{line}")
            .Order(StringComparer.Ordinal),
    ];

    /// <param name="study">The study.</param>
    /// <param name="lines">The tidy rows, with a bar between them.</param>
    public static CompiledStudy AssertReads(this TestStudy study, string lines)
    {
        Assert.Equal(lines.Split('|').Order(StringComparer.Ordinal), study.Lines());
        return study.Compile();
    }

    public static void AssertNoWarning(this CompiledStudy study) => Assert.DoesNotContain(
        study.Plan.Notices, notice => notice.Kind != NoticeKind.Note && !notice.Text.Contains("uniform", StringComparison.Ordinal));
}

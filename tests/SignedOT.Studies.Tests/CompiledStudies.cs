using SignedOT.Protocol;

namespace SignedOT.Studies.Tests;

internal static class CompiledStudies
{
    public static PeriodData Data(this CompiledStudy study, int period = 0) =>
        study.Blobs.Read(PeriodData.Parser, study.Plan.Periods[period].Inputs.Data);

    public static double[] Values(this CompiledStudy study, MatrixRef matrix)
    {
        var values = new double[matrix.Rows * matrix.Columns];
        study.Blobs.ReadMatrix(matrix, values);
        return values;
    }

    public static string[] PeriodLabels(this CompiledStudy study) => [.. study.Plan.Periods.Select(period => period.Label)];

    /// <summary>The same entities and the same bytes in every period, whatever the periods are called.</summary>
    public static void AssertSameData(this CompiledStudy actual, CompiledStudy expected)
    {
        Assert.Equal(expected.Plan.RowLabels, actual.Plan.RowLabels);
        Assert.Equal(expected.Plan.ColumnLabels, actual.Plan.ColumnLabels);
        Assert.Equal(expected.Plan.Periods.Select(period => period.Inputs), actual.Plan.Periods.Select(period => period.Inputs));
    }

    public static void AssertNotice(this CompiledStudy study, NoticeKind kind, params string[] words) => Assert.Contains(
        study.Plan.Notices, notice => notice.Kind == kind && words.All(word => notice.Text.Contains(word, StringComparison.Ordinal)));

    public static void AssertNoNotice(this CompiledStudy study, string word) =>
        Assert.DoesNotContain(study.Plan.Notices, notice => notice.Text.Contains(word, StringComparison.Ordinal));
}

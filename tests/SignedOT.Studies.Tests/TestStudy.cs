using System.Text;
using SignedOT.Protocol;

namespace SignedOT.Studies.Tests;

/// <summary>A study in memory. In the text of a table, a bar stands for a line end.</summary>
internal sealed class TestStudy(string yaml)
{
    private readonly List<InputFile> _files = [];

    /// <summary>A study of the table t.csv as totals.</summary>
    public static TestStudy OfTotals(string table, string data = "values: changes", string rest = "") =>
        new TestStudy($"data: {{totals: t.csv, {data}}}\n{rest}").With("t.csv", table);

    /// <summary>A study of the table f.csv as flows.</summary>
    public static TestStudy OfFlows(string table, string data = "values: changes", string rest = "") =>
        new TestStudy($"data: {{flows: f.csv, {data}}}\n{rest}").With("f.csv", table);

    public TestStudy With(string name, string table) => With(name, Encoding.UTF8.GetBytes(table.Replace('|', '\n')));

    public TestStudy With(string name, byte[] content)
    {
        _files.RemoveAll(file => file.Name == name);
        _files.Add(new InputFile(name, content));
        return this;
    }

    public StudyBundle Bundle(bool analysis = true) => new("study.yaml", Encoding.UTF8.GetBytes(yaml), _files, analysis);

    public CompiledStudy Compile(bool analysis = true) => StudyCompiler.Compile(Bundle(analysis));

    /// <summary>Asserts that the study is refused in words that include all of these.</summary>
    public InvalidInputException AssertRefused(params string[] words)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => Compile());
        Assert.All(words, word => Assert.Contains(word, refusal.Message, StringComparison.Ordinal));
        return refusal;
    }
}

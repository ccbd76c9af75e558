using System.Text;
using SignedOT.Studies;

namespace SignedOT.Schedules.Tests.Rigs;

/// <summary>Balanced quarterly levels from 1985Q1. A quarter's totals do not depend on how many quarters follow.</summary>
internal sealed record Panel(int Quarters, int Banks = 6)
{
    public const string Study = """
        name: banks
        data: {totals: "dataset:totals", values: levels}
        sweep: {generators: [local, path], references: [size], epsilon: [1]}
        analysis: {permutations: 19, reorderings: 0}
        """;

    /// <summary>The quarter in which B2 lends B4 a further 50.</summary>
    public string? Revised { get; init; }

    public string Csv
    {
        get
        {
            var (text, random) = (new StringBuilder("period,entity,out,in\n"), new Random(7));
            for (var quarter = 0; quarter < Quarters; quarter++)
            {
                var period = $"{1985 + (quarter / 4)}Q{(quarter % 4) + 1}";
                var lent = Enumerable.Range(0, Banks).Select(_ => random.Next(900, 1100)).ToArray();
                var borrowed = lent.Select((_, bank) => lent[(bank + 1) % Banks]).ToArray();
                lent[2] += period == Revised ? 50 : 0;
                borrowed[4] += period == Revised ? 50 : 0;
                text.AppendJoin("", lent.Select((_, bank) => $"{period},B{bank},{lent[bank]},{borrowed[bank]}\n"));
            }

            return text.ToString();
        }
    }

    public static StudyBundle Bundle(string study = Study) => new("study.yaml", Encoding.UTF8.GetBytes(study), [], analysis: true);

    public CompiledStudy Compile(string study = Study) =>
        StudyCompiler.Compile(Bundle(study).WithDataset("totals", Encoding.UTF8.GetBytes(Csv), 1));
}

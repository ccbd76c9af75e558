using System.Globalization;
using System.Text;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>Synthetic studies. A period's data depend only on its number, so a longer panel begins with a shorter one.</summary>
internal static class Panels
{
    /// <summary>One quick task for each period.</summary>
    public static StudyBundle Tiny(int periods, int seed = 0, int entities = 6) =>
        Bundle("data: {totals: totals.csv, values: levels}", Totals(periods, entities, seed), analysis: false);

    /// <summary>Quick, with work in every stage.</summary>
    public static StudyBundle Staged(int periods = 12) => Bundle(Sweep("[local, path]"), Totals(periods, 12, 0), analysis: true);

    /// <summary>Some seconds of work in dozens of batches and every stage, so that a fault finds it under way.</summary>
    public static StudyBundle Long(int seed = 0) =>
        Bundle(Sweep("[local, path, laplacian, continuum, complete, hypercube]"), Totals(40, 512, seed), analysis: true);

    public static StudyBundle EveryStage(int seed) => Bundle(Sweep("[local, path, laplacian]"), Totals(40, 64, seed), analysis: true);

    /// <summary>Two quick tasks that share a dense matrix of costs, which is 8 bytes a cell both as a file and as a blob.</summary>
    public static StudyBundle WithCosts(int entities)
    {
        var random = new Random(1);
        var labels = Enumerable.Range(0, entities).Select(entity => $"B{entity:D4}").ToList();
        var rows = labels.Select(label => $"{label},{string.Join(',', labels.Select(_ => random.Next(1_000_000, 9_999_999)))}\n");
        var cost = new InputFile("cost.csv", Encoding.UTF8.GetBytes($"from,{string.Join(',', labels)}\n{string.Concat(rows)}"));
        var study = "data: {totals: totals.csv, values: levels, cost: cost.csv}"u8.ToArray();
        return new StudyBundle("panel.yaml", study, [cost, .. Tiny(2, entities: entities).Files], analysis: false);
    }

    public static StudyBundle Bundle(string study, string totals, bool analysis) =>
        new("panel.yaml", Encoding.UTF8.GetBytes(study), [new InputFile("totals.csv", Encoding.UTF8.GetBytes(totals))], analysis);

    /// <summary>
    /// Levels at <paramref name="periods"/> + 1 dates. Each entity borrows what the next one lends, so they balance exactly.
    /// </summary>
    public static string Totals(int periods, int entities, int seed)
    {
        var random = new Random(seed);
        var text = new StringBuilder("period,entity,out,in\n");
        for (var date = 1; date <= periods + 1; date++)
        {
            int[] lent = [.. Enumerable.Range(0, entities).Select(_ => random.Next(1000, 3000))];
            for (var entity = 0; entity < entities; entity++)
            {
                text.Append(CultureInfo.InvariantCulture, $"{date},B{entity:D4},{lent[entity]},{lent[(entity + 1) % entities]}\n");
            }
        }

        return text.ToString();
    }

    private static string Sweep(string generators) => $$"""
        data: {totals: totals.csv, values: levels}
        model: {self_flows: forbid}
        sweep: {generators: {{generators}}, references: [size]}
        analysis: {permutations: 19, reorderings: 0}
        """;
}

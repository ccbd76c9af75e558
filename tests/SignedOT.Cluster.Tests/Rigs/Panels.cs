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

    /// <summary>Quick, with observed flows, capital, and work in every stage that a study can have.</summary>
    public static StudyBundle EveryStage(int seed)
    {
        const int Banks = 16;
        var random = new Random(seed);
        var flows =
            from date in Enumerable.Range(1, 25)
            from lender in Enumerable.Range(0, Banks)
            from borrower in Enumerable.Range(0, Banks)
            where lender != borrower
            select $"{date},B{lender:D2},B{borrower:D2},{(10 * (1 + (lender * borrower % 7))) + random.Next(20)}\n";
        var capital = Enumerable.Range(0, Banks).Select(bank => $"B{bank:D2},{random.Next(40, 200)}\n");
        var study = """
            data: {flows: flows.csv, values: levels, entities: banks.csv}
            model: {self_flows: forbid}
            sweep: {generators: [local, path], references: [size, learned], epsilon: [1]}
            analysis: {permutations: 19, reorderings: 0}
            stress: {models: [cascade], shocks: [each], draws: 4, density: 0.5}
            uncertainty: {level: 0.8}
            """u8.ToArray();
        InputFile[] files =
        [
            new("flows.csv", Encoding.UTF8.GetBytes($"period,from,to,value\n{string.Concat(flows)}")),
            new("banks.csv", Encoding.UTF8.GetBytes($"entity,capital\n{string.Concat(capital)}")),
        ];
        return new StudyBundle("panel.yaml", study, files, analysis: true);
    }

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

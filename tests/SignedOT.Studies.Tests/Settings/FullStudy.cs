namespace SignedOT.Studies.Tests.Settings;

/// <summary>A small study that uses every kind of table and nearly every key.</summary>
internal static class FullStudy
{
    public const string Yaml = """
        name: everything
        data:
          flows: {file: flows.csv, where: {currency: [USD]}, columns: {value: usd}}
          values: levels
          unit: USD
          cost: cost.csv
          known: known.csv
          entities: banks.csv
          missing: carry
          exclude: [E]
          periods: {from: 2008Q1, to: 2008}
        model: {self_flows: forbid, order: file, solver: cg, tolerance: 0.000001, max_iterations: 50}
        sweep:
          generators:
            - local
            - {name: half, kind: path, exponent: 0.5}
            - {name: torus, kind: laplacian, group: [2, 2]}
            - {name: own, kind: symbol, values: [0, 1, 3, 1]}
            - {name: near, kind: graph, file: links.csv}
            - {name: mixed, rows: path, columns: {kind: continuum, exponent: 2}}
          references:
            - uniform
            - size
            - {kind: gravity, distance: km.csv, decay: 2, power: 0.5}
            - {name: y2001, kind: benchmark, file: old.csv, fit: false}
          epsilon: {from: 0.01, to: 100, count: 5}
          epsilon_scale: relative
        validation: {until: 2008Q2}
        analysis:
          basis: path
          bands: 2
          settings: [{generator: half, reference: size, epsilon: 0.1}]
          seed: 7
          templates:
            - {kind: blocks, attribute: region}
            - {name: big, kind: core, attribute: region, value: north}
            - {kind: matrix, file: old.csv}
        """;

    public static IReadOnlyDictionary<string, string> Tables { get; } = new Dictionary<string, string>
    {
        ["flows.csv"] = "period,from,to,currency,usd|2008Q1,A,B,USD,1|2008Q1,B,C,USD,2|2008Q1,C,A,USD,3|2008Q1,C,A,EUR,9|2008Q1,E,A,USD,9|"
            + "2008Q2,A,B,USD,2|2008Q2,B,C,USD,NA|2008Q2,C,A,USD,5|2008Q3,A,B,USD,4|2008Q3,B,C,USD,1|2008Q3,C,A,USD,6",
        ["cost.csv"] = "period,from,to,value|2008Q2,A,B,1|2008Q3,A,B,2",
        ["known.csv"] = "period,from,to,value|2008Q1,A,B,1|2008Q2,A,B,2",
        ["banks.csv"] = "entity,size,capital,region|C,3,1,north|A,2,,south|B,1,2,North",
        ["links.csv"] = "from,to,value|A,B,1|B,C,2",
        ["km.csv"] = ",A,B,C|A,0,10,20|B,10,0,30|C,20,30,0",
        ["old.csv"] = "from,to,value|A,B,1|B,C,-2|C,A,3",
    };

    public static TestStudy Of(string yaml) => Tables.Aggregate(new TestStudy(yaml), (study, table) => study.With(table.Key, table.Value));
}

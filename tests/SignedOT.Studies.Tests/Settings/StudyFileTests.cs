using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Settings;

public class StudyFileTests
{
    private const string Totals = "period,entity,out,in|2008,A,1,2|2008,B,2,1|2008,NO,1,1|2009,A,2,2|2009,B,2,1|2009,NO,1,2";

    [Fact]
    public void A_bare_study_gets_the_defaults()
    {
        var plan = TestStudy.OfTotals(Totals).Compile().Plan;
        var laplacian = new SideGenerator { Kind = GeneratorKind.Laplacian, Exponent = 1 };
        var generator = new GeneratorSpec { Rows = laplacian, Columns = laplacian };

        Assert.Equal("study", plan.Name);
        Assert.Equal([new NamedGenerator { Name = "laplacian", Spec = generator }], plan.Generators);
        Assert.Equal([new NamedReference { Name = "uniform", Spec = new ReferenceSpec { Kind = ReferenceKind.Uniform } }], plan.References);
        Assert.Equal(
            new SolveSettings { Epsilons = { 1 }, Tolerance = 1e-10, MaxIterations = 10_000, Basis = generator, Bands = 4 }, plan.Settings);
        Assert.Equal(new AnalysisPlan { Seed = 1, Permutations = 199, Level = 0.05, Modes = 10, Reorderings = 10 }, plan.Analysis);
    }

    [Fact]
    public void Every_key_reaches_the_plan()
    {
        var study = FullStudy.Of(FullStudy.Yaml).Compile();
        var plan = study.Plan;

        Assert.Equal(["C", "A", "B"], plan.RowLabels);
        Assert.Equal(("everything", "USD", 1), (plan.Name, plan.Unit, plan.TrainingPeriods));
        Assert.Equal(["local", "half", "torus", "own", "near", "mixed"], plan.Generators.Select(generator => generator.Name));
        Assert.Equal([2, 2], plan.Generators[2].Spec.Columns.Group);
        Assert.Equal(GeneratorKind.Path, plan.Generators[5].Spec.Rows.Kind);
        Assert.Equal(new SideGenerator { Kind = GeneratorKind.Continuum, Exponent = 2 }, plan.Generators[5].Spec.Columns);
        Assert.Equal([(false, false), (true, false), (true, true), (false, false)],
            plan.References.Select(each => (each.Spec.Fit, each.Spec.HasPower)));
        Assert.Equal([0.01, 0.1, 1, 10, 100], plan.Settings.Epsilons);
        Assert.Equal(
            (true, SolverKind.ConjugateGradients, 50), (plan.Settings.RelativeEpsilon, plan.Settings.Solver, plan.Settings.MaxIterations));
        Assert.Equal([("max-entropy", 1), ("max-entropy", 2), ("gras", 3)],
            plan.Baselines.Select(baseline => (baseline.Method, baseline.Reference)));
        Assert.Equal([new SettingRef { Generator = 1, Reference = 1, Epsilon = 1 }], plan.Analysis.Settings);
        Assert.Equal(["region", "big", "matrix"], plan.Analysis.Templates.Select(template => template.Name));
        Assert.Equal([1, 2, 1], study.Values(plan.Analysis.Templates[0].Spec.Blocks));
        Assert.Equal([1, 0, 1], study.Values(plan.Analysis.Templates[1].Spec.Core));
        Assert.Equal([1, 0, 2], study.Values(plan.Analysis.Capital));
        Assert.Equal(FullStudy.Tables.Keys.Order(), plan.Inputs.Select(input => input.Name).Order());
    }

    [Fact]
    public void The_resolved_study_is_a_study_that_gives_the_same_plan()
    {
        var plan = FullStudy.Of(FullStudy.Yaml.Replace("everything", "\"naïve 🏦 \\\" \\\\\"", StringComparison.Ordinal)).Compile().Plan;

        Assert.Equal(plan, FullStudy.Of(plan.ResolvedStudy).Compile().Plan);
    }

    [Fact]
    public void Without_analysis_there_are_no_baselines_or_statistics()
    {
        var plan = FullStudy.Of(FullStudy.Yaml).Compile(analysis: false).Plan;

        Assert.Null(plan.Analysis);
        Assert.Empty(plan.Baselines);
    }

    [Theory]
    [InlineData("\uFEFFdata:\r\n\ttotals:\tt.csv\r\n\tvalues: Levels\r\nsweep:\r\n\tepsilon: 1e-3\r\n")]
    [InlineData("data:\n  totals: t.csv\n\tvalues: levels\nsweep:\n  epsilon: 1e-3")]
    [InlineData("```yaml\n---\ndata:\n  totals:\u00A0t.csv\n  values: levels # stocks\n  cost:\nsweep: {epsilon: [.001]}\n```")]
    [InlineData("{\"data\":{\"totals\":\"t.csv\",\"values\":\"levels\"},\n\t\"sweep\":{\"epsilon\":[1E-03]}}")]
    [InlineData("data: {totals: t.csv, values: levels, periods: {from: 2008}, where: {entity: [A, B, NO]}}\rsweep: {epsilon: 0.001}")]
    public void A_study_may_be_typed_in_many_ways(string yaml)
    {
        var study = new TestStudy(yaml).With("t.csv", Totals).Compile();

        study.AssertSameData(TestStudy.OfTotals(Totals, "values: levels").Compile());
        Assert.Equal([0.001], study.Plan.Settings.Epsilons);
    }

    [Theory]
    [InlineData("sweep: {generaters: [path]}", "no key 'generaters'. Did you mean 'generators'?")]
    [InlineData("sweep: {generators: [paht]}", "Did you mean 'path'?")]
    [InlineData("sweep: {generators: []}", "from 1 to")]
    [InlineData("sweep: {generators: [path, {kind: path, exponent: 2}]}", "Two generators are called 'path'")]
    [InlineData("sweep: {generators: [{kind: local, exponent: 2}]}", "no key 'exponent'")]
    [InlineData("sweep: {generators: [{rows: local, columns: path}]}", "one side only")]
    [InlineData("sweep: {generators: [{rows: path}]}", "columns is missing")]
    [InlineData("sweep: {generators: [{kind: laplacian, group: [2]}]}", "too few for 3 entities")]
    [InlineData("sweep: {generators: [{kind: laplacian, group: [9999, 9999, 9999]}]}", "the limit is 16,384")]
    [InlineData("sweep: {generators: [{name: gapless, kind: symbol, values: [0, 0, 0]}]}", "'gapless'")]
    [InlineData("sweep: {generators: [graph]}", "table of links")]
    [InlineData("sweep: {references: [gravity]}", "table of distances")]
    [InlineData("sweep: {references: [size]}", "data.entities")]
    [InlineData("sweep: {epsilon: [1, 0]}", "sweep.epsilon must be a number above zero, not '0'")]
    [InlineData("sweep: {epsilon: [1, 1.0]}", "more than once")]
    [InlineData("sweep: {epsilon: {from: 1, to: 2, count: 99999}}", "10,000")]
    [InlineData("model: {tolerance: '0,5'}", "written like 1234.5")]
    [InlineData("model: {order: size, order: name}", "also on line 2")]
    [InlineData("model: forbid", "must be a mapping")]
    [InlineData("validation: {until: 2008}", "data.flows")]
    [InlineData("analysis: {basis: local}", "no scales")]
    [InlineData("analysis: {level: 0.001}", "199 permutations")]
    [InlineData("analysis: {settings: {generator: path}}", "the sweep has 'laplacian'")]
    [InlineData("analysis: {templates: [{name: best-core, kind: blocks, attribute: x}]}", "is taken")]
    [InlineData("name: [[[[[[[[[[[[[[[[[[[[x]]]]]]]]]]]]]]]]]]]]", "nested")]
    [InlineData("name: \"open", "not valid YAML")]
    public void A_mistake_is_refused_with_its_line_and_cause(string line, string cause) =>
        TestStudy.OfTotals(Totals, rest: line).AssertRefused("study.yaml, line 2", cause);

    [Theory]
    [InlineData("", "not a study file")]
    [InlineData("period,entity,out,in", "signedot init")]
    [InlineData("name: x", "either 'totals'")]
    [InlineData("data: {totals: t.csv}", "data.values is missing")]
    [InlineData("data: {totals: t.csv, values: levels, two_sided: true}", "{rows: FILE, columns: FILE}")]
    [InlineData("data: {totals: t.csv, values: levels, encoding: klingon}", "'klingon'")]
    [InlineData("data: {totals: other.csv, values: levels}", "was not sent")]
    [InlineData("data: {totals: dataset:banks, values: levels}", "no dataset 'banks'")]
    public void A_study_without_usable_data_is_refused(string yaml, string cause) =>
        new TestStudy(yaml).With("t.csv", Totals).AssertRefused(cause);

    [Fact]
    public void Aliases_cannot_blow_a_small_file_up()
    {
        var levels = Enumerable.Range(1, 9)
            .Select(level => $"k{level}: &k{level} [{string.Join(", ", Enumerable.Repeat($"*k{level - 1}", 10))}]");

        new TestStudy("k0: &k0 x\n" + string.Join('\n', levels)).AssertRefused("more than 1,000,000 values");
    }

    [Fact]
    public void Problems_in_the_study_and_in_each_table_are_listed_together()
    {
        var refusal = TestStudy.OfTotals(Totals + "|2009,A,1,1|2010,A,x,1|2010,B,,1", "values: levels, cost: c.csv", "sweep: {epsilon: -1}")
            .With("c.csv", "from,to,value|A,B,1|A,B,2").AssertRefused();

        Assert.Equal(
            [("study.yaml", 2), ("t.csv", 8), ("t.csv", 9), ("t.csv", 10), ("c.csv", 3)],
            refusal.Problems.Select(problem => (problem.File, problem.Line)));
    }

    [Fact]
    public void A_flood_of_problems_is_cut_short_and_counted()
    {
        var rows = Enumerable.Range(0, 1000).Select(bank => $"|B{bank},\u001b[31m,1");
        var refusal = TestStudy.OfTotals("entity,out,in" + string.Concat(rows)).AssertRefused("975 more problems", @"'\x1b[31m'");

        Assert.Equal(26, refusal.Problems.Count);
    }

    [Fact]
    public void A_study_beyond_the_limits_is_refused()
    {
        var banks = Enumerable.Range(0, Limits.Entities + 1).Select(bank => $"|B{bank},1,1");
        var periods = Enumerable.Range(1, 1001).Select(period => $"|{period},A,1,1|{period},B,1,1");
        var generators = Enumerable.Range(0, 1000).Select(name => $"{{name: {name}, kind: path}}");

        TestStudy.OfTotals("entity,out,in" + string.Concat(banks)).AssertRefused("16,385 entities");
        TestStudy.OfTotals(
            "period,entity,out,in" + string.Concat(periods), rest: $"sweep: {{generators: [{string.Join(',', generators)}]}}")
            .AssertRefused("the limit is 1,000,000");
    }
}

using System.Text.Json;
using Json.Schema;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Settings;

public class StressSettingsTests
{
    private const string Flows = "period,from,to,value|2008Q1,A,B,1|2008Q1,B,C,2|2008Q1,C,A,3|2008Q2,A,B,2|2008Q2,B,C,2|2008Q2,C,A,5|"
        + "2008Q3,A,B,4|2008Q3,B,C,1|2008Q3,C,A,6|2008Q3,A,C,1|2008Q3,B,A,1|2008Q3,C,B,1";

    private const string Banks = "entity,capital,external_liabilities|A,10,5|B,20,0|C,30,7";
    private const string Data = "values: levels, entities: banks.csv";

    [Fact]
    public void Every_key_reaches_the_plan_and_the_resolved_study_gives_the_same_one()
    {
        var study = Study("""
            {models: [cascade, {name: costly, kind: clearing, external_recovery: 0.6}], periods: [2008-Q1, last], references: size,
              shocks: [{share: 0.05}, each, {file: losses.csv}], draws: 30, density: 0.9, level: 0.5, seed: 4}
            """).Compile();
        var stress = study.Plan.Stress;

        Assert.Equal(["cascade", "costly"], stress.Models.Select(model => model.Name));
        Assert.Equal((0.6, 1), (stress.Models[1].Spec.ExternalRecovery, stress.Models[1].Spec.InterbankRecovery));
        Assert.Equal([("5%", 2), ("each", 0), ("losses", 3)], stress.Shocks.Select(shock => (shock.Name, shock.Spec.Row)));
        Assert.Equal([(0, 5), (2, 5)], stress.Dates.Select(date => (date.Date, date.Links)));
        Assert.Equal([1], stress.References);
        Assert.Equal((30, 0.5, 4UL), (stress.Draws, stress.Level, stress.Seed));
        Assert.Equal([10, 20, 30, 5, 0, 7, 0.5, 1, 1.5, 0, 8, 0], study.Values(stress.Dates[0].Books));
        Assert.Equal(Stages.Stress.MostTasks(study.Plan), StressStage.Tasks(study.Plan).Count());

        Assert.Equal(stress, WithTables(new TestStudy(study.Plan.ResolvedStudy)).Compile().Plan.Stress);
        var schema = JsonSchema.FromText(File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "schema", "study.schema.json")));
        Assert.True(schema.Evaluate(JsonElement.Parse(study.Plan.ResolvedStudy)).IsValid);
    }

    [Theory]
    [InlineData("", new[] { 0, 1, 2 })]
    [InlineData("{periods: 2008Q2..}", new[] { 1, 2 })]
    [InlineData("{periods: {to: 2008Q2}}", new[] { 0, 1 })]
    public void By_default_each_entity_fails_under_all_three_models(string stress, int[] dates)
    {
        var plan = Study(stress).Compile().Plan.Stress;

        Assert.Equal((3, "each", 0), (plan.Models.Count, plan.Shocks.Single().Name, plan.Draws));
        Assert.Equal(dates, plan.Dates.Select(date => date.Date));
    }

    [Theory]
    [InlineData("", 12 / 18.0)]
    [InlineData("validation: {until: 2008Q2}", 0.5)]
    public void The_density_is_that_of_the_training_periods(string validation, double density) =>
        Assert.Equal(density, Study($"{{draws: 5}}\n{validation}").Compile().Plan.Stress.Density, 1e-12);

    [Fact]
    public void Capital_follows_the_dates_and_is_needed_only_at_those_that_are_tested()
    {
        const string Dated = "entity,period,capital|A,2008Q1,1|B,2008Q1,2|C,2008Q2,3|A,2008Q3,4";
        var study = Study("{periods: 2008Q2..}").With("banks.csv", Dated).Compile();

        Assert.Equal([1, 2, 3, 4, 2, 3], study.Plan.Stress.Dates.SelectMany(date => study.Values(date.Books)[..3]));
        Study("{}").With("banks.csv", Dated).AssertRefused("no capital for 'C' by 2008Q1", "stress.periods");
    }

    [Fact]
    public void More_draws_or_fewer_dates_keep_the_tasks_that_they_share()
    {
        static IEnumerable<TaskSpec> Tasks(string stress) => StressStage.Tasks(Study(stress).Compile().Plan).Select(task => task.Spec);

        Assert.Empty(Tasks("{draws: 50, periods: last}").Except(Tasks("{draws: 100}")));
    }

    [Theory]
    [InlineData("banks.csv", "entity,capital|A,10|B,|C,30", "banks.csv", "3", "no capital for 'B'")]
    [InlineData("banks.csv", "entity,capital|A,10|C,30", "no capital for 'B'", "data.exclude")]
    [InlineData("banks.csv", "entity,capital|A,10|B,0|C,30", "capital of 'B' is 0")]
    [InlineData("banks.csv", "entity,capital|A,10|B,-2|C,30", "capital of 'B' is -2")]
    [InlineData("banks.csv", "entity,region|A,x|B,y|C,z", "needs a column 'capital' in banks.csv")]
    [InlineData("banks.csv", "entity,capital,external_liabilities|A,1,1|B,1,-4|C,1,1", "external liabilities of 'B' are -4")]
    [InlineData("f.csv", Flows + "|2008Q2,B,A,-0.5", "'B' to 'A' in 2008Q2 is -0.5", "not negative")]
    [InlineData("losses.csv", "entity,value|B,-8", "losses.csv", "loss of 'B' is -8")]
    [InlineData("losses.csv", "entity,value|B,1|b,2", "also on line 2")]
    [InlineData("losses.csv", "entity,value|X,1", "losses.csv", "'X'")]
    public void Books_that_cannot_be_stressed_are_refused(string file, string table, params string[] words) =>
        Study("{shocks: [each, {file: losses.csv}]}").With(file, table).AssertRefused(words);

    [Theory]
    [InlineData("{}", "values: changes, entities: banks.csv", "values: levels")]
    [InlineData("{}", Data + ", two_sided: true", "two-sided study: a loss spreads")]
    [InlineData("{}", "values: levels", "data.entities")]
    [InlineData("{models: [debtrank]}", Data, "cascade, linear-debtrank or clearing")]
    [InlineData("{models: [cascade, {kind: cascade, recovery: 0.4}]}", Data, "Two models are called 'cascade'")]
    [InlineData("{models: {kind: cascade, recovery: 40}}", Data, "from 0 to 1")]
    [InlineData("{models: {kind: clearing, recovery: 0.4}}", Data, "no key 'recovery'")]
    [InlineData("{shocks: [{name: five}]}", Data, "either 'share'")]
    [InlineData("{shocks: []}", Data, "from 1 to")]
    [InlineData("{periods: 2009Q1}", Data, "(2008Q1 to 2008Q3)")]
    [InlineData("{references: learned}", Data, "'uniform' and 'size'")]
    [InlineData("{draws: 5, density: 0}", Data, "above 0")]
    public void A_test_that_cannot_be_run_is_refused(string stress, string data, string words) => Study(stress, data).AssertRefused(words);

    [Fact]
    public void A_benchmark_with_a_negative_cell_is_refused() => WithTables(
            TestStudy.OfFlows(Flows, Data, "sweep: {references: {kind: benchmark, file: old.csv}}\nstress: {}"))
        .With("old.csv", "from,to,value|A,B,1|B,C,-2|C,A,3").AssertRefused("'benchmark' has negative cells");

    [Theory]
    [InlineData("{shocks: {share: 5}}", "0.05")]
    [InlineData("{draws: 5, density: 0.1}", "as many more as they need")]
    public void A_likely_slip_gets_a_warning(string stress, string words) =>
        Study(stress).Compile().AssertNotice(NoticeKind.Warning, words);

    private static TestStudy Study(string stress, string data = Data) => WithTables(
        TestStudy.OfFlows(Flows, data, $"model: {{self_flows: forbid}}\nsweep: {{references: [uniform, size]}}\nstress: {stress}"));

    private static TestStudy WithTables(TestStudy study) =>
        study.With("f.csv", Flows).With("banks.csv", Banks).With("losses.csv", "entity,value|B,8");
}

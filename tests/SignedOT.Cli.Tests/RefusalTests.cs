namespace SignedOT.Cli.Tests;

public sealed class RefusalTests : CommandTest
{
    [Theory]
    [InlineData("sumbit study.yaml", "Did you mean 'submit'?")]
    [InlineData("run --no-reprot study.yaml --out out", "Did you mean '--no-report'?")]
    [InlineData("run study.yaml", "--out")]
    [InlineData("run --out out", "STUDY is missing")]
    [InlineData("run absent.yaml --out out", "absent.yaml")]
    [InlineData("run totals.csv --out out", "signedot init totals.csv")]
    [InlineData("run study.yaml --out totals.csv", "totals.csv")]
    [InlineData("run study.yaml --out totals.csv/out", "totals.csv")]
    [InlineData("run study.yaml --out out --store totals.csv", "totals.csv")]
    [InlineData("run study.yaml --out out --period 1999", "1999")]
    [InlineData("run study.yaml --out out --epsilon 0,5", "0,5")]
    [InlineData("run study.yaml --out out --format xml", "csv, parquet or npy")]
    [InlineData("run study.yaml --out out --slots 0", "--slots takes a whole number")]
    [InlineData("run study.yaml --out out --memory 8", "with its unit")]
    [InlineData("submit study.yaml", "--server")]
    [InlineData("submit study.yaml --server 127.0.0.1:7070", "address")]
    [InlineData("submit study.yaml --store store --couplings", "needs --out")]
    [InlineData("list --store store --server http://127.0.0.1:7070", "not both")]
    [InlineData("cancel 1234 --store absent", "no store in absent")]
    [InlineData("coordinator", "--database")]
    [InlineData("worker", "--server")]
    [InlineData("init totals.csv", "--force")]
    [InlineData("init totals.csv --out totals.csv --force", "cannot be totals.csv")]
    public async Task A_mistake_exits_2_with_its_remedy_and_leaves_nothing_behind(string command, string expected)
    {
        WriteStudy();

        var result = await ExpectAsync(2, command);

        Assert.Contains(expected, result.Error);
        Assert.Empty(result.Output);
        Assert.Equal([Box["study.yaml"], Box["totals.csv"]], Directory.GetFileSystemEntries(Box.Path).Order());
    }

    [Fact]
    public async Task Bad_data_lists_every_problem_and_leaves_the_store_and_earlier_results_alone()
    {
        WriteStudy();
        await SucceedAsync("run study.yaml --out out");
        var earlier = Directory.GetFiles(Box["out"]).ToDictionary(file => file, Read);
        Box.Write("totals.csv", "period,entity,out,in\n2001,A,1,2\n2001,B,twelve,1\n2002,A,3,lots\n2002,B,4,3\n");

        var result = await ExpectAsync(2, "run study.yaml --out out");

        Assert.Matches("error: totals.csv, line 3: .*twelve", result.Error);
        Assert.Matches("error: totals.csv, line 4: .*lots", result.Error);
        Assert.Equal(earlier, Directory.GetFiles(Box["out"]).ToDictionary(file => file, Read));
        Assert.Single((await JsonAsync("list")).AsArray());
    }

    [Fact]
    public async Task Too_little_memory_ends_a_run_with_the_reason()
    {
        WriteStudy(entities: 2000);

        Assert.Contains("memory", (await ExpectAsync(1, "run study.yaml --out out --memory 64M")).Error);
    }
}

namespace SignedOT.Cli.Tests;

public class StressCommandTests : CommandTest
{
    [Fact]
    public async Task Draws_are_planned_and_give_the_same_files_on_any_number_of_slots()
    {
        WriteStudy(
            entities: 8,
            periods: 2,
            "model: {self_flows: forbid}\nsweep: {generators: local, references: size}\nstress: {draws: 60, density: 0.5}",
            data: ", entities: banks.csv");
        Box.Write("banks.csv", "entity,capital\n" + string.Concat(Enumerable.Range(0, 8).Select(bank => $"B{bank:D4},9000\n")));

        var work = (await JsonAsync("plan study.yaml"))["stress"]!;
        await SucceedAsync("run study.yaml --no-analysis --no-report --out one --store first --slots 1 --draw 60 --rounds B0001");
        await SucceedAsync("run study.yaml --no-analysis --no-report --out three --store second --slots 3 --draw 60 --rounds B0001");

        Assert.Equal((2 * 4, 2 * 61, 2 * 61 * 3 * 8), ((int)work["tasks"]!, (int)work["networks"]!, (int)work["scenarios"]!));
        Assert.All(
            ["stress.csv", "stress-entities.csv", "stress-rounds.csv", "draws.csv"],
            file => Assert.Equal(Read($"one/{file}"), Read($"three/{file}")));
        Assert.Equal(2 * 28, ReadTable("one/draws.csv").Count);
        Assert.Contains(
            ReadTable("one/stress.csv"), row => row["source"] == "estimate" && Number(row["loss_low"]) < Number(row["loss_high"]));
    }
}

using System.Globalization;
using Google.Protobuf;
using SignedOT.Computation.Tests.Analysis;
using SignedOT.Numerics.Threading;
using SignedOT.Studies.Planning;

namespace SignedOT.Computation.Tests;

public class ThreadingTests
{
    // The fewest banks for which every loop is cut into several pieces.
    private const int Banks = 1051;

    [Theory]
    [InlineData("model: {self_flows: forbid}\nsweep: {generators: [path, local, complete], references: [size]}", 3)]
    [InlineData("model: {self_flows: forbid, tolerance: 1e-4}\nsweep: {generators: [{kind: laplacian, group: [3, 360]}]}", 1)]
    public async Task Results_are_the_same_to_the_bit_on_any_number_of_threads(string model, int everyNthBorrows)
    {
        var random = new Random(1);
        var sizes = Enumerable.Range(0, Banks).Select(_ => Math.Exp(4 * random.NextDouble())).ToArray();
        var totals = "period,entity,out,in\n" + string.Concat(
            from year in Enumerable.Range(2000, 2)
            from bank in Enumerable.Range(0, Banks)
            let borrowed = bank % everyNthBorrows == 0 ? sizes[bank] * (1 + random.NextDouble()) : 0
            select string.Create(CultureInfo.InvariantCulture, $"{year},b{bank},{sizes[bank] * (1 + random.NextDouble())},{borrowed}\n"));
        var study = await FinishedStudy.RunAsync(
            $"data: {{totals: totals.csv, values: levels, entities: banks.csv, balance: outside}}\n{model}\n"
                + "analysis: {basis: path, permutations: 19, reorderings: 2}",
            ("totals.csv", totals),
            ("banks.csv", "entity,capital\n" + string.Concat(Enumerable.Range(0, Banks).Select(bank => $"b{bank},{1 + (bank % 9)}\n"))));

        Assert.NotEmpty(study.Stage(Stages.Periods));
        Assert.All(study.Stage(Stages.Solves).Concat(study.Stage(Stages.Periods)), done =>
        {
            var helped = Crew.Lend(3, () => new TaskRunner(study, 1 << 24).Run(done.Task.Spec, CancellationToken.None));
            Assert.True(done.Result.ToByteString() == helped.ToByteString(), $"{done.Task.Label} differs");
        });
    }
}

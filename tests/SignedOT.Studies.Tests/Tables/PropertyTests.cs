using System.Text;
using SignedOT.Protocol;
using SignedOT.Studies.Tests.Settings;

namespace SignedOT.Studies.Tests.Tables;

public class PropertyTests
{
    [Fact]
    public async Task Any_table_in_any_form_reads_back_the_same()
    {
        for (var seed = 0; seed < 600; seed++)
        {
            var table = new RandomTable(seed);
            var saved = await table.SaveAsync();

            var failure = Record.Exception(() => table.Study(saved).Compile().AssertSameData(table.Study(table.Clean()).Compile()));
            Assert.True(failure is null, $"Seed {seed}: {failure}");
        }
    }

    [Fact(Timeout = 120_000)]
    public async Task A_damaged_table_gives_a_result_or_a_refusal()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var table = new RandomTable(seed);
            var saved = await table.SaveAsync();
            await AssertSurvivesDamageAsync(seed, saved, 12, table.Study, TestContext.Current.CancellationToken);
        }

        var xls = await File.ReadAllBytesAsync(Path.Combine(AppContext.BaseDirectory, "Fixtures", "totals.xls"), TestContext.Current.CancellationToken);
        await AssertSurvivesDamageAsync(0, xls, 300, content => TestStudy.OfTotals("").With("t.csv", content), TestContext.Current.CancellationToken);
    }

    [Fact(Timeout = 120_000)]
    public async Task Damage_to_a_study_or_any_of_its_tables_gives_a_result_or_a_refusal()
    {
        var cancellation = TestContext.Current.CancellationToken;
        await AssertSurvivesDamageAsync(0, Encoding.UTF8.GetBytes(FullStudy.Yaml), 1500, text => FullStudy.Of(Encoding.UTF8.GetString(text)), cancellation);
        foreach (var (name, table) in FullStudy.Tables)
        {
            var content = Encoding.UTF8.GetBytes(table.Replace('|', '\n'));
            await AssertSurvivesDamageAsync(0, content, 200, damaged => FullStudy.Of(FullStudy.Yaml).With(name, damaged), cancellation);
        }
    }

    // On another thread, so that a hang ends in the test's timeout.
    private static Task AssertSurvivesDamageAsync(int seed, byte[] content, int trials, Func<byte[], TestStudy> study, CancellationToken cancellation) =>
        Task.Run(
            () =>
            {
                var random = new Random(seed);
                for (var trial = 0; trial < trials; trial++)
                {
                    var damaged = Damage(random.Next(2) == 0 ? content : Damage(content, random), random);
                    var failure = Record.Exception(() => study(damaged).Compile());
                    Assert.True(failure is null or InvalidInputException { Problems.Count: > 0 }, $"Seed {seed}, trial {trial}: {failure}");
                }
            },
            cancellation).WaitAsync(cancellation);

    private static byte[] Damage(byte[] content, Random random)
    {
        var at = random.Next(content.Length);
        var end = Math.Min(content.Length, at + random.Next(1, random.Next(2) == 0 ? 3 : 30));
        var marks = "\",;\t\n\r .-:{}[]&*0e9"u8;
        return random.Next(6) switch
        {
            0 => content[..at],
            1 => [.. content[..at], .. content[end..]],
            2 => [.. content[..end], .. content[at..]],
            3 => [.. content[..at], marks[random.Next(marks.Length)], .. content[at..]],
            _ => [.. content.Select((old, k) => k == at ? (byte)random.Next(256) : old)],
        };
    }
}

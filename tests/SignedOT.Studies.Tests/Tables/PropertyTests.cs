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

    [Fact]
    public void A_panel_with_entities_named_like_headers_is_read_right_or_refused_in_every_layout()
    {
        const int Rounds = 40;
        var (read, misread) = (new int[RandomPanel.Layouts], new List<string>());
        for (var seed = 0; seed < Rounds * RandomPanel.Layouts; seed++)
        {
            var panel = new RandomPanel(seed);
            var study = panel.Files.Aggregate(
                new TestStudy($"data: {{{panel.Data}, values: changes}}"), (own, file) => own.With(file.Name, file.Content));
            try
            {
                misread.AddRange(study.Lines().SequenceEqual(panel.Expected)
                    ? []
                    : [$"Seed {seed}:\n{Encoding.UTF8.GetString(panel.Files[0].Content)}"]);
                read[panel.Layout]++;
            }
            catch (InvalidInputException)
            {
                // Some headers are unknown on purpose.
            }
        }

        Assert.Empty(misread);
        Assert.All(read, count => Assert.InRange(count, Rounds / 2, Rounds));
    }

    [Fact]
    public async Task A_damaged_table_gives_a_result_or_a_refusal()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var table = new RandomTable(seed);
            var saved = await table.SaveAsync();
            await AssertSurvivesDamageAsync(seed, saved, 12, table.Study);
        }

        var xls = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "totals.xls"));
        var parquet = await SavedAs.ParquetAsync([["entity", "out", "in"], ["A", 1.0, 2], ["B", 2.0, 1]]);
        foreach (var binary in new[] { xls, parquet })
        {
            await AssertSurvivesDamageAsync(0, binary, 400, content => TestStudy.OfTotals("").With("t.csv", content));
        }
    }

    [Fact]
    public async Task Damage_to_a_study_or_any_of_its_tables_gives_a_result_or_a_refusal()
    {
        await AssertSurvivesDamageAsync(
            0, Encoding.UTF8.GetBytes(FullStudy.Yaml), 1500, text => FullStudy.Of(Encoding.UTF8.GetString(text)));
        foreach (var (name, table) in FullStudy.Tables)
        {
            var content = Encoding.UTF8.GetBytes(table.Replace('|', '\n'));
            await AssertSurvivesDamageAsync(0, content, 200, damaged => FullStudy.Of(FullStudy.Yaml).With(name, damaged));
        }
    }

    private static async Task AssertSurvivesDamageAsync(int seed, byte[] content, int trials, Func<byte[], TestStudy> study)
    {
        var random = new Random(seed);
        for (var trial = 0; trial < trials; trial++)
        {
            var damaged = Damage(random.Next(2) == 0 ? content : Damage(content, random), random);

            // On another thread, so that a hang ends in a timeout.
            var failure = await Record.ExceptionAsync(() => Task.Run(() => study(damaged).Compile()).WaitAsync(TimeSpan.FromSeconds(25)));
            Assert.True(failure is null or InvalidInputException { Problems.Count: > 0 }, $"Seed {seed}, trial {trial}: {failure}");
        }
    }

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

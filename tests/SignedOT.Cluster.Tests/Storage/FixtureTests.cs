using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using Npgsql;
using SignedOT.Client;

namespace SignedOT.Cluster.Tests.Storage;

/// <summary>Stores that released versions wrote, made by make-fixture.sh. Add one at each release, and never replace one.</summary>
public sealed class FixtureTests
{
    private static readonly string Folder =
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "SignedOT.Cluster.Tests", "Storage", "Fixtures");

    public static TheoryData<string> Fixtures => [.. Directory.GetFiles(Folder, "*.tar.gz").Select(path => Path.GetFileName(path))];

    [Theory, MemberData(nameof(Fixtures))]
    public async Task A_released_store_exports_as_it_did_and_its_unfinished_study_finishes(string fixture)
    {
        await using var box = new Sandbox();
        await using (var archive = new GZipStream(File.OpenRead(Path.Combine(Folder, fixture)), CompressionMode.Decompress))
        {
            await TarFile.ExtractToDirectoryAsync(archive, box.Path, overwriteFiles: false, Limit);
        }

        var (finished, unfinished) = (File.ReadAllText(box["finished.id"]).Trim(), File.ReadAllText(box["unfinished.id"]).Trim());

        var (store, exports) = (new TestStore("store", null), new List<string> { "served" });
        if (File.Exists(box["store.dump"]))
        {
            store = new TestStore(null, await SharedPostgres.CreateDatabaseAsync());
            var database = new NpgsqlConnectionStringBuilder(store.Connection).Database!;
            await (await SharedPostgres.GetAsync()).ClientAsync("pg_restore", "--no-owner", "--dbname", database, box["store.dump"]);
        }
        else
        {
            (await box.RunAsync("export", finished, "--store", "store", "--out", "read", "--couplings")).Expect(0);
            exports.Add("read");
        }

        var (_, url) = await box.StartCoordinatorAsync(store.Flags);
        box.Start("worker", "--server", url, "--slots", "1");
        (await box.RunAsync("export", finished, "--server", url, "--out", "served", "--couplings")).Expect(0);

        foreach (var table in Directory.GetFiles(box["expected"], "*.csv").Select(path => Path.GetFileName(path)))
        {
            exports.ForEach(export => AssertHolds(box[$"expected/{table}"], box[$"{export}/{table}"]));
        }

        using var client = new ClusterClient(new([url]));
        Assert.Equal(StudyState.Succeeded, (await client.EndAsync(unfinished)).State);
        (await box.RunAsync("export", "--schedule", "yearly", "--server", url, "--out", "scheduled", "--no-report")).Expect(0);
        AssertHolds(box["expected/solves.csv"], box["scheduled/solves.csv"]);
        (await box.RunAsync("schedule", "trigger", "yearly", "--wait", "--server", url)).Expect(0);
    }

    /// <summary>A later version may add columns, and another processor may round the rebuilt couplings otherwise.</summary>
    private static void AssertHolds(string expectedPath, string actualPath)
    {
        static List<string[]> Read(string path) => [.. File.ReadLines(path).Select(line => line.Split(','))];
        var (expected, actual) = (Read(expectedPath), Read(actualPath));
        Assert.Equal(expected.Count, actual.Count);
        foreach (var (column, name) in expected[0].Index())
        {
            var place = Array.IndexOf(actual[0], name);
            Assert.True(place >= 0, $"{actualPath} has no column {name}.");
            var cells = expected.Zip(actual, (left, right) => (left[column], right[place]));
            foreach (var (was, now) in cells.Where(cell => cell.Item1 != cell.Item2))
            {
                var number = double.Parse(was, CultureInfo.InvariantCulture);
                Assert.Equal(number, double.Parse(now, CultureInfo.InvariantCulture), tolerance: 1e-9 * (1 + Math.Abs(number)));
            }
        }
    }
}

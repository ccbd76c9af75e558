using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Parquet.Serialization;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Tests;

public sealed class SolveTableTests
{
    [Fact]
    public async Task Solves_bands_couplings_and_entities_agree_with_each_other()
    {
        using var study = await SolvedStudy.RunAsync();
        var summary = await study.ExportAsync(study.Options with { Couplings = true, Entities = true });

        var solves = study.Table("solves");
        Assert.True(summary.Succeeded);
        Assert.Equal(summary.Files.Order(), Directory.GetFileSystemEntries(study.Options.Folder).Select(Path.GetFileName).Order());
        Assert.Equal(6 * 2 * 2, solves.Count);
        Assert.StartsWith(
            "period,generator,reference,epsilon,objective,cost,energy,gross,residual,iterations,converged,wape,cosine,sign_agreement,",
            string.Join(',', solves[0].Header),
            StringComparison.Ordinal);
        var (cells, bands, entities) = (ByKey("couplings"), ByKey("bands"), ByKey("entities"));
        Assert.All(solves, solve =>
        {
            var values = cells[solve.Key].Select(cell => cell.Number("value")).ToList();
            Assert.Equal(36, values.Count);
            Assert.Equal(1, values.Sum(Math.Abs) / solve.Number("gross"), 1e-9);
            Assert.Equal(1, values.Sum(value => value * value) / bands[solve.Key].Sum(band => band.Number("power")), 1e-9);
            Assert.Equal(1, entities[solve.Key].Sum(entity => entity.Number("gross_in")) / solve.Number("gross"), 1e-9);
            Assert.Equal(1, entities[solve.Key].Sum(entity => entity.Number("energy_share")), 1e-9);
            Assert.All(entities[solve.Key], entity => Assert.Equal(entity.Number("observed_net_out"), entity.Number("net_out"), 1e-6));
        });

        ILookup<string, CsvRow> ByKey(string table) => study.Table(table).ToLookup(row => row.Key);
    }

    [Fact]
    public async Task The_bands_of_a_coupling_have_their_stated_power_and_sum_to_it()
    {
        using var study = await SolvedStudy.RunAsync(analysis: false);
        var one = study.Options with { Periods = ["2002"], Generators = ["path"], Epsilons = [0.5], Couplings = true };
        await study.ExportAsync(one);
        var rest = Values();

        foreach (var band in study.Table("bands"))
        {
            await study.ExportAsync(one with { Band = band["band"] });
            Assert.Equal(band.Number("power"), Values().Sum(value => value * value), 1e-7);
            rest = [.. rest.Zip(Values(), (whole, part) => whole - part)];
        }

        Assert.All(rest, value => Assert.Equal(0, value, 1e-9));

        List<double> Values() => [.. study.Table("couplings").Select(cell => cell.Number("value"))];
    }

    [Fact]
    public async Task Filters_take_lists_ranges_and_rounded_epsilons()
    {
        using var study = await SolvedStudy.RunAsync();
        await study.ExportAsync(study.Options with { Periods = ["2005..", "2001"], Generators = ["path"], Epsilons = [20.01] });

        Assert.Equal(["2001 path size 20", "2005 path size 20", "2006 path size 20"], study.Table("solves").Select(row => row.Key));
        Assert.Equal(["2001", "2005", "2006"], study.Table("modes").Select(row => row["period"]).Distinct().Order());
    }

    [Fact]
    public async Task Filters_that_match_nothing_show_the_choices_and_write_nothing()
    {
        using var study = await SolvedStudy.RunAsync(analysis: false);
        var options =
            study.Options with { Periods = ["1999"], Generators = ["ring"], References = ["x"], Epsilons = [3], Band = "pairs-9" };

        var error = await Assert.ThrowsAsync<InvalidInputException>(() => study.ExportAsync(options));

        Assert.All(
            error.Problems.Zip(["'1999'.*2001, 2002", "'ring'.*local, path", "'x'.*size", "'3'.*0.5, 20", "'pairs-9'.*mean, rows-1"]),
            pair => Assert.Matches(pair.Second, pair.First.Message));
        Assert.Equal(5, error.Problems.Count);
        Assert.False(Path.Exists(study.Options.Folder));
    }

    [Fact]
    public async Task Parquet_holds_what_csv_holds_with_labels_unguarded()
    {
        using var study = await SolvedStudy.RunAsync(labels: ["=1+1", "007", "7", "Ünï"]);
        study.Solves[0] = study.Solves[0] with { Result = null, Failure = "lost" };
        var options = study.Options with { Couplings = true, Entities = true };
        var tables = (await study.ExportAsync(options)).Files.SkipLast(1)
            .Select(file => file[..^4]).ToDictionary(name => name, study.Table);

        await study.ExportAsync(options with { Format = ExportFormat.Parquet });

        foreach (var (name, rows) in tables)
        {
            await using var file = File.OpenRead(study[name + ".parquet"]);
            var read = await ParquetSerializer.DeserializeUntypedAsync(file, cancellationToken: TestContext.Current.CancellationToken);
            Assert.Equal(
                rows.Select(row => row.Cells.Select(cell => cell.TrimStart('\''))),
                read.Data.Select(row => read.Schema.DataFields.Select(field => Text(row.GetValueOrDefault(field.Name)))));
        }

        static string Text(object? cell) => cell switch
        {
            bool flag => flag ? "true" : "false",
            0.0 => "0",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture)!,
        };
    }

    [Fact]
    public async Task Npy_holds_the_same_couplings_in_the_order_of_its_index()
    {
        using var study = await SolvedStudy.RunAsync(analysis: false);
        await study.ExportAsync(study.Options with { Couplings = true });
        var cells = study.Table("couplings");

        await study.ExportAsync(study.Options with { Format = ExportFormat.Npy });

        var bytes = await File.ReadAllBytesAsync(study["couplings.npy"], TestContext.Current.CancellationToken);
        var start = 10 + BitConverter.ToUInt16(bytes, 8);
        Assert.Equal([0x93, .. "NUMPY"u8, 1, 0], bytes[..8]);
        Assert.Equal(
            "{'descr': '<f8', 'fortran_order': False, 'shape': (24, 6, 6), }", Encoding.ASCII.GetString(bytes[10..start]).TrimEnd());
        Assert.Equal(cells.Select(cell => cell.Number("value")), MemoryMarshal.Cast<byte, double>(bytes.AsSpan(start)).ToArray());
        Assert.Equal(cells.Select(cell => cell.Key).Distinct(), study.Table("couplings-index").Select(row => row.Key));
    }

    [Fact]
    public async Task The_size_is_estimated_well_and_announced_only_above_a_gigabyte()
    {
        using var study = await SolvedStudy.RunAsync(analysis: false);
        var options = study.Options with { Couplings = true };
        await study.ExportAsync(options);
        var written = Directory.GetFiles(options.Folder, "*.csv").Sum(file => new FileInfo(file).Length);
        var large = study.Plan.Clone();
        large.RowLabels.AddRange(Enumerable.Repeat("bank", 2000));
        large.ColumnLabels.AddRange(Enumerable.Repeat("bank", 2000));

        Assert.Empty(study.Notes);
        Assert.InRange(ExportSize.Bytes(study.Plan, options, new Selection(study.Plan, options)) / written, 0.9, 1.3);
        Assert.Matches(@"about 4\.\d GB, for 24 solves", ExportSize.Note(large, options, new Selection(large, options)));
    }

    [Fact]
    public async Task The_manifest_records_the_inputs_the_order_and_the_repairs()
    {
        const string Totals = "period,entity,out,in\n1,B,5,1\n1,A,1,2\n1,C,0,1\n";
        using var study = await SolvedStudy.RunAsync("data: {totals: t.csv, values: changes, balance: spread}", false, ("t.csv", Totals));
        await study.ExportAsync();

        var manifest = JsonNode.Parse(await File.ReadAllTextAsync(study["manifest.json"], TestContext.Current.CancellationToken))!;
        Assert.Equal("""["solves.csv","bands.csv","manifest.json"]""", manifest["files"]!.ToJsonString());
        Assert.Equal("""["A","B","C"]""", manifest["entities"]!["rows"]!.ToJsonString());
        Assert.Equal("spread", (string?)manifest["study"]!["data"]!["balance"]);
        Assert.NotEmpty(manifest["repairs"]!.AsArray());
        Assert.Contains(
            ContentHash.Of(Encoding.UTF8.GetBytes(Totals)).ToString(),
            manifest["inputs"]!.AsArray().Select(input => (string?)input!["sha256"]));
    }
}

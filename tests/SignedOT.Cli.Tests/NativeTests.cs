using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using ClosedXML.Excel;
using Parquet;
using Parquet.File.Values.Primitives;
using Parquet.Schema;

namespace SignedOT.Cli.Tests;

/// <summary>The program as machine code, beside the same on the runtime. Where it is built, all other tests run it too.</summary>
public sealed class NativeTests : CommandTest
{
    private const string Setting = "SIGNEDOT_NATIVE";

    private static readonly string Folder = Path.GetDirectoryName(Sandbox.Program)!;

    private readonly JsonNode _configuration = JsonNode.Parse(File.ReadAllText(Path.Join(Folder, "signedot.runtimeconfig.json")))!;

    private JsonNode Properties => _configuration["runtimeOptions"]!["configProperties"]!;

    [Fact]
    public async Task A_command_becomes_the_native_program_and_leaves_nothing_of_the_runtime_behind()
    {
        RequireNative();
        var temporary = Box.Environment["TMPDIR"] = Directory.CreateDirectory(Box["tmp"]).FullName;

        Assert.True(await IsNativeAsync(Sandbox.Program, "list"));
        Assert.Empty(Directory.GetFileSystemEntries(temporary));
    }

    [Fact]
    public async Task Servers_stay_on_the_runtime_and_so_does_any_command_when_it_is_told_to()
    {
        RequireNative();
        Assert.False(await IsNativeAsync(Sandbox.Program, "worker"));

        Box.Environment[Setting] = "0";
        Assert.False(await IsNativeAsync(Sandbox.Program, "list"));
    }

    [Fact]
    public async Task A_processor_without_its_instructions_runs_the_portable_program()
    {
        RequireNative();
        Box.Environment["DOTNET_EnableAVX2"] = "0";

        Assert.False(await IsNativeAsync(Sandbox.Program, "list"));
    }

    [Theory]
    [InlineData("SignedOT.Native.Glibc", "2.0", true)]
    [InlineData("SignedOT.Native.Glibc", "99.0", false)]
    [InlineData("SignedOT.Native.Levels", "", false)]
    [InlineData("System.GC.HeapHardLimit", "0x40000000", false)]
    public async Task Only_what_this_build_made_for_this_system_and_its_limits_is_run(string property, string value, bool native)
    {
        RequireNative();
        Properties[property] = value;
        var configuration = Box.Write("other.json", _configuration.ToJsonString());

        var program = Path.Join(Folder, "signedot.dll");
        Assert.Equal(native, await IsNativeAsync("dotnet", "exec", "--runtimeconfig", configuration, program, "list"));
    }

    [Fact]
    public async Task Every_stage_gives_the_same_bytes_as_on_the_runtime()
    {
        RequireNative();
        await SucceedAsync("sample . --entities 12 --periods 14");
        var banks = ReadTable("flows.csv").Select(row => row["from"]).Distinct().ToList();
        Box.Write("links.csv", "from,to,value\n" + string.Concat(banks.Zip(banks.Skip(1), (one, next) => $"{one},{next},1\n")));
        Box.Write("all.yaml", """
            data: {flows: flows.csv, values: levels, entities: entities.csv}
            model: {self_flows: forbid}
            sweep: {generators: [local, path, {kind: graph, file: links.csv}], references: [learned, size]}
            stress: {draws: 3}
            """);

        foreach (var (name, native) in new[] { ("native", "1"), ("portable", "0") })
        {
            Box.Environment[Setting] = native;
            await SucceedAsync($"run all.yaml --store {name}-store --out {name} --couplings --levels --entities");
        }

        var files = Directory.GetFiles(Box["portable"]).Select(Path.GetFileName).Except(["manifest.json"]).ToList();
        Assert.Superset(new HashSet<string?> { "report.html", "couplings.csv", "stress.csv", "patterns.csv" }, files.ToHashSet());
        Assert.All(files, file => Assert.Equal(Read($"portable/{file}"), Read($"native/{file}")));
    }

    [Fact]
    public async Task Every_file_format_is_read_as_on_the_runtime()
    {
        RequireNative();
        const string Table = "period,entity,out,in\n2008,Zürich,1,2\n2008,B,2,1\n";
        File.WriteAllBytes(Box["windows.csv"], Encoding.Latin1.GetBytes(Table));
        using (var packed = new StreamWriter(new GZipStream(File.Create(Box["table.gz"]), CompressionLevel.Fastest)))
        {
            packed.Write(Table);
        }

        using (var book = new XLWorkbook())
        {
            book.AddWorksheet().Cell(1, 1).InsertData(Table.Split('\n').Select(line => line.Split(',')));
            book.SaveAs(Box["table.xlsx"]);
        }

        List<string> parquet = [];
        foreach (var method in Enum.GetValues<CompressionMethod>().Except([CompressionMethod.Lzo]))
        {
            parquet.Add(await WriteEveryParquetTypeAsync(method));
        }

        // The files of each group hold one table.
        var fixtures = Directory.GetFiles(InRepository("tests/SignedOT.Studies.Tests/Fixtures"));
        string[][] groups = [["windows.csv", "table.gz", "table.xlsx"], [.. parquet], .. fixtures.Chunk(1)];
        foreach (var files in groups)
        {
            var portable = await TidyAsync(files[0], native: "0");
            foreach (var file in files)
            {
                Assert.Equal(portable, await TidyAsync(file, native: "1"));
            }
        }
    }

    private async Task<string> TidyAsync(string file, string native)
    {
        Box.Write("study.yaml", $"data: {{totals: '{file}', values: changes, time_zone: Europe/Helsinki}}");
        Box.Environment[Setting] = native;
        File.Delete(Box["tidy.csv"]);
        await SucceedAsync("plan study.yaml --tidy tidy.csv");
        return Read("tidy.csv");
    }

    private void RequireNative() => Prerequisite.Require(
        Properties["SignedOT.Native.Levels"] is not null, "The native program is not built. Test with -p:SignedOTNative=true.");

    // The command dials a port of the test's own, by when it is whatever it is going to be.
    private async Task<bool> IsNativeAsync(string program, params string[] arguments)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var process = Box.StartProgram(program, [.. arguments, "--server", $"http://{listener.LocalEndpoint}"]);
        using var caller = await listener.AcceptSocketAsync().WaitAsync(ChildProcess.Patience);
        var running = new FileInfo($"/proc/{process.Id}/exe").LinkTarget!;
        return Path.GetFileName(Path.GetDirectoryName(Path.GetDirectoryName(running))) == "native";
    }

    private async Task<string> WriteEveryParquetTypeAsync(CompressionMethod method)
    {
        List<(DataField Field, Func<ParquetRowGroupWriter, Task> Write)> columns = [];
        void Add<T>(string name, T first, T second) where T : struct
        {
            var field = new DataField<T?>(name);
            columns.Add((field, group => group.WriteAsync<T>(field, new T?[] { first, second }.AsMemory())));
        }

        Add("period", new DateTime(2008, 12, 31), new DateTime(2008, 12, 31));
        Add("entity", new Guid(1, 0, 0, new byte[8]), new Guid(2, 0, 0, new byte[8]));
        Add("out", 1.5m, 2.5m);
        Add("in", 2.5f, 1.5f);
        Add("a", true, false);
        Add("b", (byte)1, (byte)2);
        Add("c", (short)1, (short)2);
        Add("d", 1UL, 2UL);
        Add("e", 1.0, 2.0);
        Add("f", new Interval(1, 2, 3), new Interval(4, 5, 6));
        Add("g", new DateOnly(2001, 1, 1), new DateOnly(2002, 1, 1));

        var name = $"{method}.parquet";
        await using var file = File.Create(Box[name]);
        var schema = new ParquetSchema(columns.Select(column => column.Field));
        await using var writer = await ParquetWriter.CreateAsync(schema, file, new() { CompressionMethod = method });
        using var rows = writer.CreateRowGroup();
        foreach (var (_, write) in columns)
        {
            await write(rows);
        }

        return name;
    }
}

using System.Globalization;
using SignedOT.Schedules.Tests.Rigs;

namespace SignedOT.Schedules.Tests;

public sealed class PythonClientTests : IAsyncDisposable
{
    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task The_example_runs_a_study_with_stubs_generated_from_the_protos()
    {
        var (protoc, plugin) = (Machine.FindProgram("protoc"), Machine.FindProgram("grpc_python_plugin"));
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Machine.FindProgram("python3");
        Prerequisite.Require(
            protoc is not null && plugin is not null && python is not null
                && (await _box.StartProgram(python, "-c", "import grpc, google.protobuf").WaitForExitAsync()).ExitCode == 0,
            "It needs protobuf-compiler, protobuf-compiler-grpc, libprotobuf-dev, python3-grpcio and python3-protobuf.");
        var protos = Path.Combine(Prerequisite.RepositoryRoot, "protos");
        string[] generate = ["-I", protos, "--python_out=.", "--pyi_out=.", "--grpc_out=.", $"--plugin=protoc-gen-grpc={plugin}"];
        var files = Directory.GetFiles(protos, "*.proto", SearchOption.AllDirectories);
        (await _box.StartProgram(protoc!, [.. generate, .. files]).WaitForExitAsync()).Expect(0);

        using var server = await Server.StartAsync(_box);
        server.StartWorker();
        await server.PutAsync(new Panel(4).Csv);
        _box.Write("banks.csv", "entity,region\n" + string.Concat(Enumerable.Range(0, 6).Select(bank => $"B{bank},north\n")));
        _box.Write("study.yaml", Panel.Study.Replace("values:", "entities: banks.csv, values:", StringComparison.Ordinal));
        _box.Environment["PYTHONPATH"] = _box.Path;
        var client = Path.Combine(Prerequisite.RepositoryRoot, "examples", "python", "client.py");
        Task<ProcessResult> RunClientAsync() =>
            _box.StartProgram(python!, client, server.Url, "study.yaml", "banks.csv").WaitForExitAsync();

        var printed = (await RunClientAsync()).Expect(0).Output;

        var exported = (await _box.RunAsync("submit", "study.yaml", "--out", "out", "--no-report")).Expect(0);
        Assert.Contains("Nothing solved anew", exported.Error, StringComparison.Ordinal);
        Assert.Equal(3 * 2, Gross(printed).Count);
        Assert.Equal(Gross(File.ReadAllText(_box["out/solves.csv"])), Gross(printed));

        _box.Environment["SIGNEDOT_TOKEN"] = Server.WorkerToken;
        Assert.Contains("PERMISSION_DENIED", (await RunClientAsync()).Expect(1).Error, StringComparison.Ordinal);
    }

    private static List<(string Period, string Generator, double Gross)> Gross(string csv)
    {
        var rows = csv.Trim().Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(',')).ToList();
        string Cell(string[] row, string column) => row[Array.IndexOf(rows[0], column)];
        return [.. rows.Skip(1).Select(row =>
            (Cell(row, "period"), Cell(row, "generator"), double.Parse(Cell(row, "gross"), CultureInfo.InvariantCulture)))];
    }
}

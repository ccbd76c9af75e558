using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using YamlDotNet.RepresentationModel;

namespace SignedOT.Cli.Tests;

/// <summary>
/// Runs the command lines and the environments of the deployment files, with secrets from deploy/make-secrets.
/// Only hosts, ports and folders are changed: to loopback and to the test's own folder.
/// </summary>
public sealed partial class DeploymentTests : CommandTest
{
    private readonly Dictionary<string, int> _ports = new() { ["7070"] = Machine.FreePort(), ["7071"] = Machine.FreePort() };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Compose()
    {
        await MakeSecretsAsync();
        var services = Yaml("docker-compose.yml")[0]["services"];
        await using var database = await PostgresServer.CreateAsync();
        await database.CreateOwnerAsync(Text(services["database"]["environment"]["POSTGRES_USER"]));
        _ports["5432"] = database.Port;
        var secrets = Variables(Read("secrets/compose.env"));

        var coordinator = await ServeAsync(Service(services["coordinator"]));
        await SolveAsync(coordinator, Launch(Service(services["worker"])), "http");

        Launching Service(YamlNode service) => new(
            Texts(service["command"]),
            ((YamlMappingNode)service["environment"]).ToDictionary(entry => Text(entry.Key), entry => Expand(Text(entry.Value), secrets)));
    }

    [Fact]
    public async Task Kubernetes()
    {
        await MakeSecretsAsync();
        await using var database = await PostgresServer.CreateAsync();
        var secrets = Variables(Read("secrets/coordinator.env"));
        secrets["connection"] = database.ConnectionString;
        var container = Container("coordinator");

        var coordinator = await ServeAsync(Pod(container));

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string[] probes = ["startupProbe", "livenessProbe", "readinessProbe"];
        foreach (var probe in probes.Select(name => container[name]["httpGet"]))
        {
            var port = ((YamlSequenceNode)container["ports"]).Single(port => port["name"].Equals(probe["port"]))["containerPort"];
            using var response = await http.GetAsync(Localise($"http://pod:{port}{probe["path"]}"), Cancellation);
            Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        }

        // The autoscaler starts the first worker only if a waiting study shows in one of its figures.
        var triggers = (YamlSequenceNode)Yaml("deploy/kubernetes/autoscaling.yaml")[0]["spec"]["triggers"];
        Assert.Equal(0, await BacklogAsync());
        await SucceedAsync("submit study.yaml", Client("https"));
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        while (await BacklogAsync() == 0)
        {
            await Task.Delay(100, patience.Token);
        }

        await SolveAsync(coordinator, Launch(Pod(Container("worker"))), "https");

        async Task<double> BacklogAsync() => (await Task.WhenAll(triggers.Select(trigger => FigureAsync(trigger["metadata"])))).Max();

        async Task<double> FigureAsync(YamlNode trigger)
        {
            var answer = await http.GetStringAsync(Localise(Text(trigger["url"])), Cancellation);
            return (double)JsonNode.Parse(answer)![Text(trigger["valueLocation"])]!;
        }

        Launching Pod(YamlNode container) => new(
            Texts(container["args"]),
            ((YamlSequenceNode)container["env"]).ToDictionary(
                variable => Text(variable["name"]), variable => secrets[Text(variable["valueFrom"]["secretKeyRef"]["key"])]));

        static YamlNode Container(string name) => Yaml($"deploy/kubernetes/{name}.yaml")[0]["spec"]["template"]["spec"]["containers"][0];
    }

    [Fact]
    public async Task Systemd_with_a_worker_from_cloud_init()
    {
        await MakeSecretsAsync();
        var workerFile = ((YamlSequenceNode)Yaml("deploy/cloud-init.yaml")[0]["write_files"])
            .Single(file => Text(file["path"]) == "/etc/signedot/worker.env");
        Box.Write("secrets/worker.env", Text(workerFile["content"]).Replace("WORKER_TOKEN", Token("worker"), StringComparison.Ordinal));

        var coordinator = await ServeAsync(Unit("coordinator"));
        await SolveAsync(coordinator, Launch(Unit("worker")), "https");

        Launching Unit(string name)
        {
            var text = Read(InRepository($"deploy/systemd/signedot-{name}.service"));
            var unit = Variables(text.Replace("\\\n", "", StringComparison.Ordinal));
            var command = Expand(unit["ExecStart"], new() { ["CREDENTIALS_DIRECTORY"] = "/etc/signedot" });
            return new(
                command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1),
                Variables($"{unit.GetValueOrDefault("Environment")}\n{Read(Localise(unit["EnvironmentFile"]))}"));
        }
    }

    [Fact]
    public async Task Secrets_are_made_with_an_openssl_that_needs_new_and_a_failure_leaves_nothing_in_the_way()
    {
        var openssl = Machine.FindProgram("openssl");
        if (OperatingSystem.IsWindows() || openssl is null)
        {
            Prerequisite.Require(false, "sh and openssl are needed.");
            return;
        }

        Box.Environment["PATH"] = $"{Box["bin"]}:{Environment.GetEnvironmentVariable("PATH")}";
        string[] scripts = ["exit 1", $"""case "$*" in req*-new*) ;; req*) exit 1 ;; esac; exec {openssl} "$@" """];
        foreach (var (attempt, script) in scripts.Index())
        {
            var standIn = Box.Write("bin/openssl", $"#!/bin/sh\n{script}\n");
            File.SetUnixFileMode(standIn, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            (await Box.StartProgram(InRepository("deploy/make-secrets"), "secrets", "localhost").WaitForExitAsync()).Expect(1 - attempt);
            Assert.Equal(attempt, Directory.GetDirectories(Box.Path, "secrets*").Length);
        }

        Assert.Equal(6, Directory.GetFiles(Box["secrets"]).Length);
    }

    private static List<YamlNode> Yaml(string path)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(File.ReadAllText(InRepository(path))));
        return [.. stream.Documents.Select(document => document.RootNode)];
    }

    private static string Text(YamlNode scalar) => ((YamlScalarNode)scalar).Value!;

    private static IEnumerable<string> Texts(YamlNode sequence) => ((YamlSequenceNode)sequence).Select(Text);

    private static Dictionary<string, string> Variables(string lines) =>
        Assignment().Matches(lines).ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value);

    private static string Expand(string text, Dictionary<string, string> variables) =>
        Reference().Replace(text, match => variables[match.Groups[1].Value]);

    [GeneratedRegex(@"^(\w+)=(.*)$", RegexOptions.Multiline)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\$\{(\w+)[^}]*\}")]
    private static partial Regex Reference();

    [GeneratedRegex(@"(?<=://([^/@]*@)?)[\w.-]+(:(?<port>\d+))?(?=/|$)")]
    private static partial Regex HostAndPort();

    private async Task MakeSecretsAsync()
    {
        Prerequisite.Require(!OperatingSystem.IsWindows() && Machine.FindProgram("openssl") is not null, "sh and openssl are needed.");
        (await Box.StartProgram(InRepository("deploy/make-secrets"), "secrets", "coordinator", "127.0.0.1").WaitForExitAsync()).Expect(0);
        WriteStudy();
    }

    private string Token(string role) => Variables(Read($"secrets/{role}.env"))["SIGNEDOT_TOKEN"];

    private string Localise(string text) => HostAndPort().Replace(text, match => $"127.0.0.1:{_ports[match.Groups["port"].Value]}")
        .Replace("/etc/signedot", Box["secrets"], StringComparison.Ordinal)
        .Replace("/var/lib/signedot", Box["store"], StringComparison.Ordinal);

    private ChildProcess Launch(Launching launching)
    {
        foreach (var (name, value) in launching.Environment)
        {
            Box.Environment[name] = Localise(value);
        }

        var process = Box.Start([.. launching.Arguments.Select(Localise)]);
        Box.Environment.Clear();
        return process;
    }

    private async Task<ChildProcess> ServeAsync(Launching launching)
    {
        // Loopback excuses what the real address would not.
        Assert.Contains(launching.Arguments, word => word == "--insecure" || word.StartsWith("--tls-cert", StringComparison.Ordinal));
        var coordinator = Launch(launching);
        await coordinator.WaitForLineAsync("Listening on");
        return coordinator;
    }

    private string[] Client(string scheme, string role = "client") =>
        ["--server", Localise($"{scheme}://coordinator:7070"), "--ca", "secrets/tls.crt", "--token", Token(role)];

    private async Task SolveAsync(ChildProcess coordinator, ChildProcess worker, string scheme)
    {
        await ExpectAsync(1, "list", Client(scheme, role: "worker"));
        await SucceedAsync("submit study.yaml --out out --no-report", Client(scheme));

        Assert.Equal(3, ReadTable("out/solves.csv").Count);
        foreach (var server in new[] { worker, coordinator })
        {
            var log = (await server.StopAsync(Signal.Terminate)).Expect(0).Error;
            Assert.DoesNotContain(Token("client"), log);
        }
    }

    private sealed record Launching(IEnumerable<string> Arguments, Dictionary<string, string> Environment);
}

using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Coordinator;
using SignedOT.Coordinator.Serving;
using SignedOT.Worker;

namespace SignedOT.Cluster.Tests.Security;

public sealed class ListeningTests
{
    private const string First = "first-0123456789abcdef";
    private const string Second = "second-0123456789abcdef";

    // These only check options. Nothing listens.
    [Theory]
    [InlineData("http://0.0.0.0:7070", null, null, "without TLS and tokens")]
    [InlineData("http://[::]:7070", First, Second, "without TLS.")]
    [InlineData("https://0.0.0.0:7070", null, null, "without tokens")]
    [InlineData("http://coordinator.invalid:7070", null, null, "needs a scheme, an IP address and a port")]
    [InlineData("127.0.0.1:7070", null, null, "needs a scheme, an IP address and a port")]
    [InlineData("https://127.0.0.1:7070", null, null, "needs a certificate")]
    [InlineData("http://127.0.0.1:7070", First, null, "Give both")]
    [InlineData("http://127.0.0.1:7070", First, First, "are the same")]
    [InlineData("http://127.0.0.1:7070", First, "short", "at least 16")]
    public void Unsafe_options_are_refused(string listen, string? clientToken, string? workerToken, string expected)
    {
        var options = new CoordinatorOptions { Listen = [listen], ClientToken = clientToken, WorkerToken = workerToken };

        var refusal = Assert.Throws<InvalidInputException>(() => new Listeners(options, NullLogger.Instance));

        Assert.Contains(expected, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_operator_may_insist() =>
        Assert.Null(new Listeners(new() { Listen = ["http://0.0.0.0:7070"], Insecure = true }, NullLogger.Instance).Tokens);

    [Fact]
    public async Task A_study_runs_over_TLS_with_a_private_authority_and_no_other_is_trusted()
    {
        using var folder = new TemporaryFolder();
        WriteCertificates(folder, "ours");
        WriteCertificates(folder, "theirs");
        await using var host = await CoordinatorHost.StartAsync(
            new()
            {
                Listen = ["https://127.0.0.1:0"],
                StoreFolder = folder["store"],
                CertificateFile = folder["ours.crt"],
                KeyFile = folder["ours.key"],
                ClientToken = First,
                WorkerToken = Second,
            },
            Limit);
        var connection = new ConnectionOptions(host.Addresses) { AuthorityFile = folder["ours-ca.crt"], Token = First };
        using var drain = new CancellationTokenSource();
        var worker = WorkerHost.RunAsync(new(connection with { Token = Second }) { Slots = 1 }, drain.Token, Limit);
        using var client = new ClusterClient(connection);

        Assert.Equal(3, (await client.EndAsync((await client.SubmitAsync(Panels.Tiny(3), Limit)).Id)).Tasks.Solved);

        foreach (var authority in (string?[])[null, folder["theirs-ca.crt"]])
        {
            using var doubter = new ClusterClient(connection with { AuthorityFile = authority });
            var refusal = await Assert.ThrowsAsync<ClusterException>(() => doubter.WorkersAsync(Limit));
            Assert.Contains("--ca FILE", refusal.Message, StringComparison.Ordinal);
        }

        await drain.CancelAsync();
        await worker;
    }

    [Fact]
    public async Task Run_listens_only_on_a_socket_in_a_private_folder_and_removes_it()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It reads /proc.");
        await using var box = new Sandbox();
        box.Environment["TMPDIR"] = Directory.CreateDirectory(box["tmp"]).FullName;
        Assert.SkipWhen(box["tmp"].Length > 64, "The temporary folder's path is too long to hold a socket.");
        box.Environment["DOTNET_EnableDiagnostics"] = "0";
        box.Write("totals.csv", System.Text.Encoding.UTF8.GetString(Panels.Long().Files[0].Content.Span));
        box.Write("panel.yaml", System.Text.Encoding.UTF8.GetString(Panels.Long().Study.Span));

        var run = box.Start("run", "panel.yaml", "--out", "out", "--slots", "1");
        var socket = (await UntilAsync(
            () => Task.FromResult(Directory.GetFiles(box["tmp"], "rpc", SearchOption.AllDirectories)), found => found.Length > 0))[0];
        run.Send(Signal.Freeze);

        var open = new DirectoryInfo($"/proc/{run.Id}/fd").GetFiles().Select(file => file.LinkTarget).ToHashSet();
        var onNetwork = Directory.GetFiles($"/proc/{run.Id}/net", "tcp*").SelectMany(File.ReadLines)
            .Select(line => $"socket:[{line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]}]");
        Assert.DoesNotContain(onNetwork, open.Contains);
        Assert.Equal(
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute, new FileInfo(socket).Directory!.UnixFileMode);
        run.Send(Signal.Wake);
        await run.StopAsync(Signal.Interrupt);
        Assert.Empty(Directory.GetFileSystemEntries(box["tmp"]));
    }

    private static void WriteCertificates(TemporaryFolder folder, string name)
    {
        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var root = new CertificateRequest($"CN={name}", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = root.CreateSelfSigned(from, until);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var leaf = new CertificateRequest("CN=coordinator", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
        using var certificate = leaf.Create(authority, from, until, [1]);
        folder.Write($"{name}-ca.crt", authority.ExportCertificatePem());
        folder.Write($"{name}.crt", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
    }
}

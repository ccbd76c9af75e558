using Google.Protobuf;
using Grpc.Core;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Security;

/// <summary>The server's own checks, met by a client that makes none.</summary>
public sealed class LimitTests
{
    private const string Data = "data: {totals: totals.csv, values: levels}\n";

    [Theory]
    [InlineData("abc", 3, "abd", "does not match")]
    [InlineData("abc", 3, "ab", "ended after 2")]
    [InlineData("abc", 3, "abcd", "longer than")]
    [InlineData("abc", -1, "abc", "at most 1.0 GiB")]
    [InlineData("abc", Limits.FileBytes + 1, "abc", "at most 1.0 GiB")]
    public async Task An_upload_that_is_not_what_it_claims_is_refused(string claimed, long size, string sent, string expected)
    {
        await using var cluster = await HostedCluster.StartAsync();

        var refusal = await Assert.ThrowsAsync<RpcException>(() => cluster.CallAsync(async server =>
        {
            using var call = new BlobService.BlobServiceClient(server).UploadBlob();
            var hash = ContentHash.Of(ByteString.CopyFromUtf8(claimed).Span).ToByteString();
            await call.RequestStream.WriteAsync(new UploadBlobRequest { Sha256 = hash, Size = size, Data = ByteString.CopyFromUtf8(sent) });
            await call.RequestStream.CompleteAsync();
            return await call;
        }));

        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        Assert.Contains(expected, refusal.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(0, await cluster.Store.CountAsync("blobs"));
    }

    [Fact]
    public async Task A_study_beyond_the_limits_is_refused_and_not_stored()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var generators = string.Join(", ", Enumerable.Range(1, 101).Select(name => $"{{name: g{name}, kind: path}}"));
        (string Study, string Totals, string Expected)[] cases =
        [
            (Data, Panels.Totals(1, Limits.Entities + 1, 0), "16,?384"),
            ($"{Data}sweep: {{generators: [{generators}]}}", Panels.Totals(10_000, 2, 0), "1,?000,?000"),
            ($"{Data}name: {new string('[', 100_000)}", Panels.Totals(1, 2, 0), "nest|deep"),
            ($"{Data}#{new string(' ', Limits.StudyFileBytes)}", Panels.Totals(1, 2, 0), "at most 1 MiB"),
        ];

        foreach (var (study, totals, expected) in cases)
        {
            var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => cluster.SubmitAsync(Panels.Bundle(study, totals, false)));
            Assert.Matches(expected, refusal.Message);
        }

        Assert.Equal(0, await cluster.Store.CountAsync("studies"));
    }

    [Fact]
    public async Task The_coordinator_opens_no_path_that_a_study_names()
    {
        await using var cluster = await HostedCluster.StartAsync();
        using var folder = new TemporaryFolder();
        var path = folder.Write("totals.csv", Panels.Totals(2, 4, 0));
        var study = ByteString.CopyFromUtf8($"data: {{totals: '{path}', values: levels}}").Memory;

        await Assert.ThrowsAsync<InvalidInputException>(() => cluster.SubmitAsync(new StudyBundle(folder["panel.yaml"], study, [], false)));
    }

    [Theory]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task An_id_is_only_ever_text(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        await cluster.SubmitAsync(Panels.Tiny(1));

        foreach (var id in (string[])["", "' OR '1'='1", "%", "a\0b"])
        {
            await Assert.ThrowsAsync<InvalidInputException>(() => cluster.Client.DeleteAsync(id, Limit));
        }

        Assert.Equal(1, await cluster.Store.CountAsync("studies"));
    }
}

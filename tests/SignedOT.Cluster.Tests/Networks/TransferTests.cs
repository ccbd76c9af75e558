using Google.Protobuf;
using Grpc.Core;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Studies;
using BlobCalls = SignedOT.Protocol.BlobService.BlobServiceClient;

namespace SignedOT.Cluster.Tests.Networks;

public sealed class TransferTests
{
    private const double TwoMegabits = 250_000;

    [Fact]
    public async Task Uploads_downloads_and_a_workers_inputs_outlast_every_time_limit_on_a_slow_link()
    {
        await using var cluster = await HostedCluster.StartAsync();
        using var clientLink = new Link(cluster.Host.Addresses[0]) { BytesPerSecond = TwoMegabits };
        using var workerLink = new Link(cluster.Host.Addresses[0]) { BytesPerSecond = TwoMegabits };
        var (told, outages) = (new List<Transfer>(), new List<string>());
        using var uploader = new ClusterClient(new([clientLink.Address]) { Transferring = told.Add, Reconnecting = outages.Add });
        using var downloader = new ClusterClient(new([clientLink.Address]) { Reconnecting = outages.Add });
        var (study, file) = (Panels.WithCosts(620), File(3_000_000));
        var id = await cluster.SubmitAsync(study);

        // Each takes twelve seconds.
        cluster.AddWorker(through: workerLink.Address);
        var joined = (await cluster.Client.UntilWorkersAsync(1))[0].ConnectTime;
        var download = downloader.DownloadAsync(study.Files[0].Hash, null, Limit);
        await uploader.UploadAsync([file], Limit);

        Assert.Equal(file.Hash, ContentHash.Of(await cluster.Client.DownloadAsync(file.Hash, null, Limit)));
        Assert.Equal(study.Files[0].Hash, ContentHash.Of(await download));
        await cluster.AssertSolvedAsync(study, id);
        Assert.Equal(joined, Assert.Single(await cluster.Client.WorkersAsync(Limit)).ConnectTime);
        Assert.Empty(outages);
        Assert.Equal(new Transfer("Uploading table.csv", 3_000_000, 3_000_000), told[^1]);
        Assert.True(told.Count > 5);
    }

    [Theory]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task A_transfer_that_is_cut_carries_on_where_it_was(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        using var link = new Link(cluster.Host.Addresses[0]);
        var file = File(12_000_000);
        link.Down.BreakAt = 9_000_000;
        using var stop = new CancellationTokenSource();
        using (var first = new ClusterClient(new([link.Address]) { Transferring = sent => StopBeyond(sent.Bytes, 6_000_000) }))
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first.UploadAsync([file], stop.Token));
        }

        Assert.Equal(0, await cluster.Store.CountAsync("blobs"));
        link.Up.BreakAt = link.Up.Bytes + 10_000;
        using var second = new ClusterClient(new([link.Address]));
        await second.UploadAsync([file], Limit);

        Assert.Equal(file.Hash, ContentHash.Of(await second.DownloadAsync(file.Hash, null, Limit)));
        Assert.InRange(link.Up.Bytes, 12_000_000, 13_000_000);
        Assert.InRange(link.Down.Bytes, 12_000_000, 20_000_000);
        Assert.Equal(0, await cluster.Store.CountAsync("pieces"));

        void StopBeyond(long bytes, long limit)
        {
            if (bytes > limit)
            {
                stop.Cancel();
            }
        }
    }

    [Theory]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task Pieces_may_overlap_and_come_in_any_order_and_wrong_ones_are_dropped(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        var (hash, size) = (ContentHash.Of("abcdefgh"u8), 8);
        Task SendAsync(long offset, string data) => cluster.CallAsync(server => new BlobCalls(server)
            .UploadPieceAsync(new() { Sha256 = hash.ToByteString(), Offset = offset, Data = ByteString.CopyFromUtf8(data) }).ResponseAsync);
        async Task<long> CompleteAsync() => (await cluster.CallAsync(server => new BlobCalls(server)
            .CompleteUploadAsync(new() { Sha256 = hash.ToByteString(), Size = size }).ResponseAsync)).Received;

        await SendAsync(0, "abcdefgX");
        Assert.Contains("does not match", (await Assert.ThrowsAsync<RpcException>(CompleteAsync)).Status.Detail, StringComparison.Ordinal);
        await Assert.ThrowsAsync<RpcException>(() => SendAsync(Limits.FileBytes, "a"));
        await Task.WhenAll(SendAsync(5, "fgh"), SendAsync(0, "ab"), SendAsync(0, "abc"));
        Assert.Equal(3, await CompleteAsync());
        await SendAsync(2, "cdef");

        Assert.Equal(8, await CompleteAsync());
        Assert.Equal("abcdefgh"u8.ToArray(), await cluster.Client.DownloadAsync(hash, null, Limit));
    }

    [Fact]
    public async Task A_file_that_is_streamed_in_one_call_is_stored_too()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var file = File(2_500_000);

        await cluster.CallAsync(async server =>
        {
            using var call = new BlobCalls(server).UploadBlob();
            foreach (var data in file.Content.ToArray().Chunk(700_000))
            {
                await call.RequestStream.WriteAsync(
                    new() { Sha256 = file.Hash.ToByteString(), Size = file.Content.Length, Data = ByteString.CopyFrom(data) });
            }

            await call.RequestStream.CompleteAsync();
            return await call;
        });

        Assert.Equal(file.Hash, ContentHash.Of(await cluster.Client.DownloadAsync(file.Hash, null, Limit)));
    }

    [Fact]
    public async Task Links_that_keep_breaking_fail_no_task()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var bundle = Panels.Tiny(1);
        var id = await cluster.SubmitAsync(bundle);
        for (var loss = 0; loss < 6; loss++)
        {
            using var worker = new ScriptedWorker(cluster.Host.Addresses[0], hello => hello.Id = $"worker-{loss % 4}");
            await worker.NextAssignmentAsync();
        }

        cluster.AddWorker();

        await cluster.AssertSolvedAsync(bundle, id);
    }

    private static InputFile File(int size)
    {
        var content = new byte[size];
        new Random(1).NextBytes(content);
        return new InputFile("table.csv", content);
    }
}

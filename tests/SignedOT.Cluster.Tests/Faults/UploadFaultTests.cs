using System.Net;
using System.Net.Sockets;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Faults;

public sealed class UploadFaultTests
{
    [Theory]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task A_connection_cut_in_mid_upload_stores_nothing_and_the_client_tries_again(Backend backend)
    {
        await using var cluster = await ProcessCluster.CreateAsync(backend);
        await cluster.StartCoordinatorAsync();
        cluster.StartWorker("only");
        var totals = Panels.Totals(periods: 1000, entities: 128, seed: 0);
        cluster.Box.Write("totals.csv", totals);
        var study = cluster.Box.Write("panel.yaml", "data: {totals: totals.csv, values: levels}");
        using var relay = new TcpListener(IPAddress.Loopback, 0);
        relay.Start();
        var port = new Uri(cluster.Addresses[0]).Port;

        var submit = cluster.Box.Start("submit", "panel.yaml", "--no-analysis", "--server", $"http://{relay.LocalEndpoint}");
        Assert.InRange(await RelayAsync(relay, port, cutAfter: totals.Length / 2), totals.Length / 2, totals.Length - 1);
        Assert.Equal(0, await cluster.Store.CountAsync("blobs"));
        var again = RelayAsync(relay, port, cutAfter: int.MaxValue);

        var id = (await submit.WaitForExitAsync()).Expect(0).Output.Trim();
        Assert.InRange(await again, totals.Length, 2 * totals.Length);
        await cluster.AssertNothingLostAsync(StudyBundle.Load(study, analysis: false), id);
    }

    /// <summary>Passes one connection on, until the client closes it or has sent so many bytes.</summary>
    /// <returns>How many it sent.</returns>
    private static async Task<int> RelayAsync(TcpListener relay, int port, int cutAfter)
    {
        var limit = Limit;
        using var client = await relay.AcceptTcpClientAsync(limit);
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, port, limit);
        var (upstream, downstream) = (server.GetStream(), client.GetStream());
        _ = upstream.CopyToAsync(downstream, limit);
        var (buffer, sent) = (new byte[16 << 10], 0);
        try
        {
            while (sent < cutAfter && await downstream.ReadAsync(buffer, limit) is > 0 and var count)
            {
                await upstream.WriteAsync(buffer.AsMemory(0, count), limit);
                sent += count;
            }
        }
        catch (IOException)
        {
            // A client that exits may reset the connection and not close it.
        }

        return sent;
    }
}

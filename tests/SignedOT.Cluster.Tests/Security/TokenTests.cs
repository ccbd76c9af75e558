using Google.Protobuf.Reflection;
using Grpc.Core;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Coordinator;
using SignedOT.Worker;

namespace SignedOT.Cluster.Tests.Security;

public sealed class TokenTests
{
    private const string ClientToken = "client-0123456789abcdef";
    private const string WorkerToken = "worker-0123456789abcdef";

    private static readonly CoordinatorOptions Guarded = new() { ClientToken = ClientToken, WorkerToken = WorkerToken };

    [Fact]
    public async Task Every_call_refuses_a_missing_token_a_wrong_one_and_the_other_roles()
    {
        await using var cluster = await HostedCluster.StartAsync(options: Guarded);

        // Found by reflection, so that a service added later is checked too.
        var services = typeof(Wire).Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .Append(Grpc.Reflection.V1.ServerReflection.Descriptor)
            .Append(Grpc.Reflection.V1Alpha.ServerReflection.Descriptor);
        var methods = services.SelectMany(service => service.Methods).ToList();
        Assert.True(methods.Count >= 19);
        foreach (var method in methods)
        {
            var (own, other) = method.Service == WorkerService.Descriptor ? (WorkerToken, ClientToken) : (ClientToken, WorkerToken);
            var refusals = (
                await CallAsync(cluster, method, null),
                await CallAsync(cluster, method, own + "x"),
                await CallAsync(cluster, method, other));
            Assert.Equal(
                (method.FullName, (StatusCode.Unauthenticated, StatusCode.Unauthenticated, StatusCode.PermissionDenied)),
                (method.FullName, refusals));
            Assert.True(
                await CallAsync(cluster, method, own) is StatusCode.OK or StatusCode.InvalidArgument or StatusCode.NotFound,
                method.FullName);
        }
    }

    [Fact]
    public async Task A_worker_with_the_wrong_token_stops_and_says_why()
    {
        await using var cluster = await HostedCluster.StartAsync(options: Guarded);

        var refusal = await Assert.ThrowsAsync<ClusterException>(
            () => WorkerHost.RunAsync(new(cluster.Connection(ClientToken)), Limit, Limit));

        Assert.Contains("needs the worker token", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_token_is_logged_even_at_the_finest_level()
    {
        await using var box = new Sandbox();
        (box.Environment["SIGNEDOT_CLIENT_TOKEN"], box.Environment["SIGNEDOT_WORKER_TOKEN"]) = (ClientToken, WorkerToken);
        var (coordinator, url) = await box.StartCoordinatorAsync("--store", "store", "--log-level", "debug");
        var worker = box.Start("worker", "--server", url, "--token", WorkerToken, "--slots", "1", "--log-level", "debug");
        using var client = new ClusterClient(new([url]) { Token = ClientToken });
        using var stranger = new ClusterClient(new([url]) { Token = "wrong-0123456789abcdef" });

        await client.EndAsync((await client.SubmitAsync(Panels.Tiny(2), Limit)).Id);
        await Assert.ThrowsAsync<ClusterException>(() => stranger.WorkersAsync(Limit));

        var logs = (await worker.StopAsync(Signal.Terminate)).Error + (await coordinator.StopAsync(Signal.Terminate)).Error;
        Assert.Contains("the token is wrong", logs, StringComparison.Ordinal);
        Assert.DoesNotContain("0123456789abcdef", logs, StringComparison.Ordinal);
    }

    [Fact]
    public void A_token_does_not_leave_the_machine_unencrypted_unless_allowed()
    {
        // Addresses are only checked here. Nothing connects.
        var options = new ConnectionOptions(["http://127.0.0.1:7070,http://coordinator.invalid:7070"]) { Token = ClientToken };

        var refusal = Assert.Throws<InvalidInputException>(() => Channels.Addresses(options));
        Assert.Contains("unencrypted", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(2, Channels.Addresses(options with { Insecure = true }).Length);
    }

    /// <summary>Sends one empty message, which every kind of call accepts on the wire.</summary>
    private static Task<StatusCode> CallAsync(HostedCluster cluster, MethodDescriptor method, string? token) => cluster.CallAsync(
        async server =>
        {
            var bytes = Marshallers.Create<byte[]>(message => message, message => message);
            var raw = new Method<byte[], byte[]>(MethodType.ServerStreaming, method.Service.FullName, method.Name, bytes, bytes);
            using var call = server.AsyncServerStreamingCall(raw, null, default, []);
            try
            {
                await call.ResponseStream.ReadAllAsync(Limit).CountAsync(Limit);
                return StatusCode.OK;
            }
            catch (RpcException refusal)
            {
                return refusal.StatusCode;
            }
        },
        token);
}

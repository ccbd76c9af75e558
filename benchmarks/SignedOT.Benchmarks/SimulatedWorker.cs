using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using SignedOT.Computation;
using SignedOT.Protocol;

namespace SignedOT.Benchmarks;

/// <summary>
/// A worker that computes nothing, so that whatever else limits a cluster shows. It fetches inputs as a real one does, solves the first
/// task of each shape to learn what a result looks like, and answers every other task with that result at once.
/// </summary>
internal sealed class SimulatedWorker(WorkerService.WorkerServiceClient client) : IBlobSource
{
    private readonly HashSet<ByteString> _fetched = [];
    private readonly Dictionary<int, ByteString> _resultByRows = [];

    public static async Task ServeAsync(string server, string name, int slots)
    {
        using var channel = GrpcChannel.ForAddress(server, new GrpcChannelOptions { MaxReceiveMessageSize = null });
        var client = new WorkerService.WorkerServiceClient(channel);
        var worker = new SimulatedWorker(client);
        using var stream = client.Work();
        using var turn = new SemaphoreSlim(1);
        using var heartbeats = new PeriodicTimer(TimeSpan.FromSeconds(2));
        await SendAsync(new WorkerMessage
        {
            Hello = new Hello
            {
                ProtocolVersion = Wire.ProtocolVersion,
                NumericsVersion = TaskSpecs.NumericsVersion,
                Id = name,
                Name = name,
                Slots = slots,
                MemoryBytes = 1L << 40,
            },
        });
        await await Task.WhenAny(BeatAsync(), AnswerAsync());

        async Task BeatAsync()
        {
            while (await heartbeats.WaitForNextTickAsync())
            {
                await SendAsync(new WorkerMessage { Heartbeat = new Heartbeat() });
            }
        }

        async Task AnswerAsync()
        {
            await foreach (var message in stream.ResponseStream.ReadAllAsync())
            {
                foreach (var report in message.Assignment is null ? [] : await worker.AnswerAsync(message.Assignment))
                {
                    await SendAsync(new WorkerMessage { Report = report });
                }
            }
        }

        async Task SendAsync(WorkerMessage message)
        {
            await turn.WaitAsync();
            await stream.RequestStream.WriteAsync(message);
            turn.Release();
        }
    }

    public ReadOnlyMemory<byte> Read(ContentHash hash)
    {
        using var content = new MemoryStream();
        FetchAsync([hash.ToByteString()], content).GetAwaiter().GetResult();
        return content.ToArray();
    }

    private async Task<List<AssignmentReport>> AnswerAsync(Assignment assignment)
    {
        var tasks = assignment.Tasks.Select(TaskSpec.Parser.ParseFrom).ToList();
        foreach (var hashes in tasks.SelectMany(task => task.Inputs).Where(_fetched.Add).Chunk(1000))
        {
            await FetchAsync(hashes, Stream.Null);
        }

        var reports = tasks.Select((task, index) => new TaskReport { Index = index, Result = ResultLike(task) })
            .Chunk(Math.Max(1, (1 << 20) / ResultLike(tasks[0]).Length))
            .Select(chunk => new AssignmentReport { Assignment = assignment.Id, Tasks = { chunk } })
            .ToList();
        reports[^1].Last = true;
        return reports;
    }

    private ByteString ResultLike(TaskSpec task) => _resultByRows.TryGetValue(task.Solve.Period.Rows, out var result)
        ? result
        : _resultByRows[task.Solve.Period.Rows] = new TaskRunner(this, 0).Run(task, CancellationToken.None).ToByteString();

    private async Task FetchAsync(ByteString[] hashes, Stream destination)
    {
        using var call = client.ReadInputs(new ReadBlobsRequest { Sha256 = { hashes } });
        await foreach (var response in call.ResponseStream.ReadAllAsync())
        {
            foreach (var chunk in response.Chunks)
            {
                chunk.Data.WriteTo(destination);
            }
        }
    }
}

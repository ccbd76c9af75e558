using System.Threading.Channels;
using Grpc.Core;
using SignedOT.Connections;
using SignedOT.Protocol;
using Channel = System.Threading.Channels.Channel;

namespace SignedOT.Worker;

/// <summary>
/// What a worker says on one stream. A large report goes beside the stream, as an upload, so that it holds up no heartbeat. A proxy may
/// count a whole stream as one request, and limit its size, so behind one nearly all do, and a stream is replaced before it is full.
/// </summary>
internal sealed class Outbox
{
    private const int ProxiedReportBytes = 4 << 10;

    private static readonly TimeSpan PauseAfterLoss = TimeSpan.FromSeconds(5);

    private readonly Channel<WorkerMessage> _messages = Channel.CreateUnbounded<WorkerMessage>();
    private readonly Channel<AssignmentReport> _reports = Channel.CreateUnbounded<AssignmentReport>();
    private readonly TaskCompletionSource _filled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _bytes;

    public bool IsProxied { get; set; }

    /// <summary>Completes when it is time for another stream.</summary>
    public Task Filled => _filled.Task;

    public void Send(WorkerMessage message)
    {
        const int FrameBytes = 5;
        _messages.Writer.TryWrite(message);
        if (IsProxied && Interlocked.Add(ref _bytes, message.CalculateSize() + FrameBytes) > Wire.PieceBytes)
        {
            _filled.TrySetResult();
        }
    }

    public void Send(AssignmentReport report) => _reports.Writer.TryWrite(report);

    /// <summary>Ends the stream in good order, after the reports so far.</summary>
    public void Complete() => _reports.Writer.TryComplete();

    public void Abandon() => _messages.Writer.TryComplete();

    public async Task WriteAsync(IClientStreamWriter<WorkerMessage> stream)
    {
        try
        {
            await foreach (var message in _messages.Reader.ReadAllAsync())
            {
                await stream.WriteAsync(message);
            }

            await stream.CompleteAsync();
        }
        catch (Exception error) when (Connection.IsBrokenWrite(error))
        {
            // The call has ended, and the reader learns why.
        }
    }

    /// <param name="uploads">For the large ones.</param>
    /// <param name="failed">Told why an upload failed. Its tasks count as not run, which is held against none of them.</param>
    /// <param name="cancellation">Cancelled when the stream has ended.</param>
    public async Task ForwardReportsAsync(Uploads uploads, Action<string> failed, CancellationToken cancellation)
    {
        await foreach (var report in _reports.Reader.ReadAllAsync(cancellation))
        {
            var room = !IsProxied ? Wire.StreamMessageBytes : Filled.IsCompleted ? 0 : ProxiedReportBytes;
            var sent = report;
            if (report.Tasks.Count > 0 && report.CalculateSize() > room)
            {
                sent = new AssignmentReport { Assignment = report.Assignment, Last = report.Last };
                try
                {
                    sent.Uploaded = await uploads.ReportAsync(report, cancellation);
                }
                catch (ClusterException) when (!IsProxied && report.CalculateSize() < Wire.RequestBytes / 2)
                {
                    // The store refuses writes, as on a full disk. The coordinator says so once it fails to store these itself.
                    sent = report;
                }
                catch (Exception error) when (error is ClusterException or InvalidInputException)
                {
                    // Its tasks come back as soon as the coordinator hears, and would meet the same refusal.
                    failed(error.Message);
                    await Task.Delay(PauseAfterLoss, cancellation);
                }
            }

            Send(new WorkerMessage { Report = sent });
        }

        _messages.Writer.TryComplete();
    }
}

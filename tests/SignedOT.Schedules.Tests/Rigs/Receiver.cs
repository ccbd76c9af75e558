using System.Net;
using System.Text.Json.Nodes;
using System.Threading.Channels;

namespace SignedOT.Schedules.Tests.Rigs;

/// <summary>The far end of a webhook, on loopback.</summary>
internal sealed class Receiver : IDisposable
{
    public const string Secret = "a-secret-in-the-path";

    private readonly HttpListener _listener = new();
    private readonly Channel<JsonNode> _posts = Channel.CreateUnbounded<JsonNode>();

    /// <param name="refusals">The statuses with which it refuses the first posts.</param>
    public Receiver(params int[] refusals)
    {
        var root = $"http://127.0.0.1:{Machine.FreePort()}/";
        Url = root + Secret;
        _listener.Prefixes.Add(root);
        _listener.Start();
        _ = ServeAsync(new Queue<int>(refusals));
    }

    public string Url { get; }

    /// <summary>The next post that it accepted.</summary>
    public Task<JsonNode> NextAsync() => _posts.Reader.ReadAsync().AsTask().WaitAsync(ChildProcess.Patience);

    public void Dispose() => _listener.Close();

    private async Task ServeAsync(Queue<int> refusals)
    {
        while (_listener.IsListening)
        {
            var call = await _listener.GetContextAsync();
            var body = await JsonNode.ParseAsync(call.Request.InputStream);
            var accepted = !refusals.TryDequeue(out var status);
            call.Response.StatusCode = accepted ? 200 : status;
            call.Response.Close();
            if (accepted)
            {
                _posts.Writer.TryWrite(body!);
            }
        }
    }
}

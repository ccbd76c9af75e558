using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>A network between two loopback ports, which can be slow, fall silent or break its connections.</summary>
internal sealed class Link : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, Machine.FreePort());
    private readonly ConcurrentDictionary<Socket, bool> _sockets = new();
    private readonly int _target;
    private volatile TaskCompletionSource? _silence;

    public Link(int target)
    {
        _target = target;
        _listener.Start();
        _ = AcceptAsync();
    }

    public Link(string address) : this(new Uri(address).Port)
    {
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public string Address => $"http://127.0.0.1:{Port}";

    /// <summary>In each direction, shared by all connections.</summary>
    public double BytesPerSecond { get; init; } = double.PositiveInfinity;

    /// <summary>Towards the server.</summary>
    public Lane Up { get; } = new();

    public Lane Down { get; } = new();

    /// <summary>Passes nothing on, and tells neither end, until it is healed.</summary>
    public void Silence() => _silence ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Heal() => Interlocked.Exchange(ref _silence, null)?.SetResult();

    /// <summary>Ends every connection. New ones can be made.</summary>
    public void Break()
    {
        foreach (var socket in _sockets.Keys)
        {
            socket.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        Break();
        Heal();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptSocketAsync());
        }
    }

    private async Task RelayAsync(Socket accepted)
    {
        using var client = accepted;
        using var server = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            client.NoDelay = _sockets[client] = _sockets[server] = true;
            await server.ConnectAsync(IPAddress.Loopback, _target);
            await Task.WhenAny(PassAsync(client, server, Up), PassAsync(server, client, Down));
        }
        finally
        {
            await (_silence?.Task ?? Task.CompletedTask);
            _sockets.TryRemove(client, out _);
            _sockets.TryRemove(server, out _);
        }
    }

    private async Task PassAsync(Socket from, Socket to, Lane lane)
    {
        var buffer = new byte[16 << 10];
        while (await from.ReceiveAsync(buffer) is > 0 and var count)
        {
            await (_silence?.Task ?? Task.CompletedTask);
            var (wait, breaks) = lane.Carry(count, BytesPerSecond);
            if (breaks)
            {
                Break();
            }

            await Task.Delay(wait);
            await to.SendAsync(buffer.AsMemory(0, count));
        }
    }

    internal sealed class Lane
    {
        private readonly Stopwatch _clock = Stopwatch.StartNew();
        private TimeSpan _free;

        public long Bytes { get; private set; }

        /// <summary>The link breaks once, on carrying this many bytes.</summary>
        public long BreakAt { get; set; } = long.MaxValue;

        public (TimeSpan Wait, bool Breaks) Carry(int count, double bytesPerSecond)
        {
            lock (_clock)
            {
                var now = _clock.Elapsed;
                _free = (_free > now ? _free : now) + TimeSpan.FromSeconds(count / bytesPerSecond);
                Bytes += count;
                return (_free - now, Bytes >= BreakAt && Bytes - count < BreakAt);
            }
        }
    }
}

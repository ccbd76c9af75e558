using System.IO.Pipes;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace SignedOT.Hosting;

/// <summary>
/// An address that only this user can reach: a socket in a folder of mode 700, or on Windows a named pipe for this user alone.
/// </summary>
internal sealed class PrivateSocket : IDisposable
{
    // The shortest limit on a socket's path, which is macOS's, less the names that are added below.
    private const int LongestFolder = 64;

    private readonly string _name = $"signedot-{Guid.NewGuid():N}"[..29];
    private string? _folder;

    private string SocketPath => Path.Combine(_folder!, "rpc");

    public void UseTransport(IWebHostBuilder host)
    {
        if (OperatingSystem.IsWindows())
        {
            host.UseNamedPipes(pipes => pipes.CurrentUserOnly = true);
            return;
        }

        var parent = Path.GetTempPath();
        parent = Encoding.UTF8.GetByteCount(parent) <= LongestFolder && Directory.Exists(parent) ? parent : "/tmp";
        _folder = Path.Combine(parent, _name);
        Directory.CreateDirectory(_folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
    }

    public void Listen(KestrelServerOptions kestrel)
    {
        if (OperatingSystem.IsWindows())
        {
            kestrel.ListenNamedPipe(_name, listener => listener.Protocols = HttpProtocols.Http2);
        }
        else
        {
            kestrel.ListenUnixSocket(SocketPath, listener => listener.Protocols = HttpProtocols.Http2);
        }
    }

    public ValueTask<Stream> DialAsync(CancellationToken cancellation) =>
        OperatingSystem.IsWindows() ? DialPipeAsync(cancellation) : DialSocketAsync(cancellation);

    public void Dispose()
    {
        if (Directory.Exists(_folder))
        {
            Directory.Delete(_folder, recursive: true);
        }
    }

    private async ValueTask<Stream> DialPipeAsync(CancellationToken cancellation)
    {
        var pipe = new NamedPipeClientStream(".", _name, PipeDirection.InOut, PipeOptions.Asynchronous | PipeOptions.CurrentUserOnly);
        try
        {
            await pipe.ConnectAsync(cancellation);
            return pipe;
        }
        catch
        {
            await pipe.DisposeAsync();
            throw;
        }
    }

    private async ValueTask<Stream> DialSocketAsync(CancellationToken cancellation)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            await socket.ConnectAsync(new UnixDomainSocketEndPoint(SocketPath), cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}

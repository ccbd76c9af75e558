using System.Net;
using System.Net.Sockets;

namespace SignedOT.Testing;

/// <summary>Finds programs and ports on the machine that runs the tests.</summary>
public static class Machine
{
    // Below the range that the system hands out itself, so that no outgoing connection takes a port while its server restarts.
    private const int FirstPort = 15_000;
    private const int PortCount = 15_000;
    private static int _lastPort = Random.Shared.Next(PortCount);

    /// <summary>The full path of the first of these programs that is on PATH.</summary>
    public static string? FindProgram(params string[] names) =>
        (from name in names
         from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
         select Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)).FirstOrDefault(File.Exists);

    /// <summary>A server's program, which Debian keeps off an ordinary user's PATH. Skips the test where there is none.</summary>
    public static string RequireServer(string name)
    {
        var program = FindProgram(name) ?? $"/usr/sbin/{name}";
        Prerequisite.Require(File.Exists(program), $"{name} is not installed.");
        return program;
    }

    /// <summary>A loopback port for a server that must come back at the same address. Any other server should listen on port 0.</summary>
    public static int FreePort()
    {
        for (var attempt = 0; attempt < 100; attempt++)
        {
            var port = FirstPort + (Interlocked.Increment(ref _lastPort) % PortCount);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
            {
                // Taken: try the next.
            }
        }

        throw new InvalidOperationException("No loopback port is free.");
    }
}

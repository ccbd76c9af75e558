using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;
using SignedOT.Protocol;

namespace SignedOT.Connections;

/// <summary>Checks connection options, and makes gRPC channels from them.</summary>
internal static class Channels
{
    public static Uri[] Addresses(ConnectionOptions options)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        Uri[] addresses = [.. options.Servers.SelectMany(list => list.Split(',', Tidy)).Select(Address)];
        if (addresses.Length == 0)
        {
            throw new InvalidInputException("No coordinator was named. Give --server URL.");
        }

        if (options.Token is { } token && token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InvalidInputException("The token holds a space or a character outside ASCII. Check how it was copied.");
        }

        if (options is { Token.Length: > 0, Insecure: false } && addresses.FirstOrDefault(IsExposed) is { } exposed)
        {
            throw new InvalidInputException(
                $"The token would travel to {exposed.Authority} unencrypted. Use https://, or --insecure on a network that you trust.");
        }

        return addresses;
    }

    public static GrpcChannel Open(Uri address, ConnectionOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = TimeSpan.FromSeconds(4),
            KeepAlivePingDelay = Wire.SilenceLimit / 2,
            KeepAlivePingTimeout = Wire.SilenceLimit,
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = 4 * Wire.ChunkBytes,
            UseCookies = false,
            AllowAutoRedirect = false,

            // A proxy can carry HTTP/2 only inside TLS.
            UseProxy = address.Scheme == Uri.UriSchemeHttps && !address.IsLoopback,
        };
        if (options.Dial is { } dial)
        {
            handler.ConnectCallback = (_, cancellation) => dial(cancellation);
        }

        if (options.AuthorityFile is { } file)
        {
            handler.SslOptions = Trusting(file);
        }

        // Given a client and not a handler, the channel adds no reconnection delays of its own to Polly's.
        var client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        if (!string.IsNullOrEmpty(options.Token))
        {
            client.DefaultRequestHeaders.Authorization = new("Bearer", options.Token);
        }

        return GrpcChannel.ForAddress(
            address, new GrpcChannelOptions { HttpClient = client, DisposeHttpClient = true, MaxReceiveMessageSize = null });
    }

    private static bool IsExposed(Uri address) => address.Scheme == Uri.UriSchemeHttp && !address.IsLoopback;

    private static Uri Address(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && address is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
            ? address
            : throw new InvalidInputException($"'{text}' is not a coordinator's address. Write it like https://host:7070.");

    private static SslClientAuthenticationOptions Trusting(string file)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InvalidInputException($"The certificate authority {file} cannot be read: {error.Message}");
        }

        return policy.CustomTrustStore.Count > 0
            ? new SslClientAuthenticationOptions { CertificateChainPolicy = policy }
            : throw new InvalidInputException($"{file} holds no certificate. Give a PEM file, with a BEGIN CERTIFICATE line.");
    }
}

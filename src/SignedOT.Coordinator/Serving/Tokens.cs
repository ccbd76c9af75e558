using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Serving;

/// <summary>Who may call an endpoint. One that does not say is for clients, so a new one cannot be left open by mistake.</summary>
internal enum Caller
{
    Client,
    Worker,
    Anyone,
}

/// <summary>
/// The clients' token and the workers'. Only their hashes are kept, which also makes every comparison take the same time.
/// </summary>
internal sealed class Tokens
{
    private const int ShortestToken = 16;
    private const string Scheme = "Bearer ";

    private readonly byte[] _client;
    private readonly byte[] _worker;

    private Tokens(string client, string worker) => (_client, _worker) = (Hash(client), Hash(worker));

    /// <returns>Null if there are none.</returns>
    public static Tokens? From(string? client, string? worker) => (client ?? "", worker ?? "") switch
    {
        ("", "") => null,
        ("", _) or (_, "") => throw new InvalidInputException(
            "Give both --client-token and --worker-token, or one role would be open to all."),
        var (first, second) when first == second => throw new InvalidInputException(
            "The client token and the worker token are the same. Make two, so that a worker's machine cannot act as a client."),
        var (first, second) when !IsSound(first) || !IsSound(second) => throw new InvalidInputException(
            $"A token needs at least {ShortestToken} ASCII characters and no space. `openssl rand -hex 32` makes a good one."),
        var (first, second) => new Tokens(first, second),
    };

    /// <returns>Null if it is neither token.</returns>
    public Caller? Identify(string token)
    {
        var hash = Hash(token);
        var isClient = CryptographicOperations.FixedTimeEquals(hash, _client);
        var isWorker = CryptographicOperations.FixedTimeEquals(hash, _worker);
        return isClient ? Caller.Client : isWorker ? Caller.Worker : null;
    }

    /// <summary>Middleware that refuses a gRPC call before any of its body is read.</summary>
    public Task GuardAsync(HttpContext context, RequestDelegate next, ILogger log)
    {
        var allowed = context.GetEndpoint()?.Metadata.OfType<Caller>().FirstOrDefault() ?? Caller.Client;
        var header = context.Request.Headers.Authorization.ToString();
        var caller = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? Identify(header[Scheme.Length..]) : null;
        if (allowed == Caller.Anyone || caller == allowed)
        {
            return next(context);
        }

        var (code, reason) = caller switch
        {
            null when header.Length == 0 => (StatusCode.Unauthenticated, "it needs a token. Give --token, or set SIGNEDOT_TOKEN"),
            null => (StatusCode.Unauthenticated, "the token is wrong"),
            Caller.Worker => (StatusCode.PermissionDenied, "this call needs the client token, and got the worker token"),
            _ => (StatusCode.PermissionDenied, "this call needs the worker token, and got the client token"),
        };
        log.Refused(context.Connection.RemoteIpAddress?.ToString() ?? "an unknown address", reason);
        context.Response.ContentType = "application/grpc";
        context.Response.Headers.GrpcStatus = code.ToString("D");
        context.Response.Headers.GrpcMessage = reason;
        return Task.CompletedTask;
    }

    private static bool IsSound(string token) => token.Length >= ShortestToken && !token.AsSpan().ContainsAnyExceptInRange('!', '~');

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));
}

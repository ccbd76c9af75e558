using Grpc.Core;
using Grpc.Core.Interceptors;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Services;

/// <summary>
/// Gives the failures that a caller can act on their gRPC status. Any other is logged, and the caller learns nothing of it.
/// </summary>
internal sealed class Refusals : Interceptor
{
    // The message travels in a header, percent-encoded, and clients commonly allow 8 KB for all headers.
    private const int LongestAscii = 4000;
    private const int LongestOther = 700;

    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        AnswerAsync(() => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        AnswerAsync(() => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(() => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(() => continuation(requestStream, responseStream, context));

    private static async Task<T> AnswerAsync<T>(Func<Task<T>> call)
    {
        Task<T>? answer = null;
        await GuardAsync(() => answer = call());
        return await answer!;
    }

    private static async Task GuardAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (Exception error) when (Code(error) is { } code)
        {
            var message = error is OperationCanceledException or IOException ? "the call was interrupted" : error.Message;
            var length = System.Text.Ascii.IsValid(message) ? LongestAscii : LongestOther;
            throw new RpcException(new Status(code, message.Length > length ? $"{message[..length]}..." : message));
        }
    }

    private static StatusCode? Code(Exception error) => error switch
    {
        InvalidInputException => StatusCode.InvalidArgument,
        NotStoredException => StatusCode.NotFound,
        StoreException { IsOutage: false } => StatusCode.ResourceExhausted,
        StoreException or OperationCanceledException or IOException => StatusCode.Unavailable,
        _ => null,
    };
}

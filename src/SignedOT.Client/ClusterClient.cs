using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;
using SignedOT.Connections;
using SignedOT.Protocol;
using SignedOT.Studies;
using SignedOT.Studies.Planning;
using StudyCalls = SignedOT.Protocol.StudyService.StudyServiceClient;

namespace SignedOT.Client;

/// <summary>
/// What a user can ask of a coordinator. A call throws <see cref="InvalidInputException"/> for bad input or an unknown study,
/// and <see cref="ClusterException"/> where the coordinator refuses or stays out of reach.
/// </summary>
internal sealed class ClusterClient(ConnectionOptions options) : IDisposable
{
    public Connection Connection { get; } = new(options);

    /// <summary>Uploads the files that the coordinator lacks, and starts the study.</summary>
    public async Task<StudyStatus> SubmitAsync(StudyBundle bundle, CancellationToken cancellation)
    {
        var request = new SubmitStudyRequest
        {
            Study = UnsafeByteOperations.UnsafeWrap(bundle.Study),
            StudyFileName = bundle.StudyName,
            Inputs = { await UploadAsync(bundle.Files, cancellation) },
            SkipAnalysis = !bundle.Analysis,
            RequestId = Guid.NewGuid().ToString(),
        };
        return (await CallAsync((studies, call) => studies.SubmitStudyAsync(request, call), cancellation)).Study;
    }

    /// <summary>Uploads the files that the coordinator lacks.</summary>
    /// <returns>How a request refers to each.</returns>
    public async Task<IReadOnlyList<StudyInput>> UploadAsync(IReadOnlyList<InputFile> files, CancellationToken cancellation)
    {
        var request = new FindMissingBlobsRequest { Sha256 = { files.Select(file => file.Hash.ToByteString()).Distinct() } };
        var missing = await Connection.CallAsync(
            server => new BlobService.BlobServiceClient(server).FindMissingBlobsAsync(request, Call(cancellation)).ResponseAsync,
            cancellation);
        var uploads = new Uploads(Connection);
        foreach (var hash in missing.Sha256)
        {
            var file = files.First(file => file.Hash == new ContentHash(hash));
            void Tell(long bytes) => options.Transferring?.Invoke(new($"Uploading {file.Name}", bytes, file.Content.Length));
            await uploads.BlobAsync(file.Hash, file.Content, Tell, cancellation);
        }

        return [.. files.Select(Reference)];
    }

    /// <param name="hash">Which blob.</param>
    /// <param name="name">What to call it while it is under way. Null: its progress is not shown.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task<byte[]> DownloadAsync(ContentHash hash, string? name, CancellationToken cancellation)
    {
        byte[]? content = null;
        var download = new Download(
            [hash],
            (server, request) => new BlobService.BlobServiceClient(server).ReadBlobs(request, Call(cancellation)),
            (_, arrived) => (content = arrived) is not null)
        {
            Progress = name is null ? null : (bytes, size) => options.Transferring?.Invoke(new($"Downloading {name}", bytes, size)),
        };
        while (content is null)
        {
            await Connection.CallAsync(server => download.ContinueAsync(server, cancellation), cancellation);
        }

        return content;
    }

    public Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation) =>
        CallAsync((studies, call) => studies.GetStudyAsync(new GetStudyRequest { Id = id }, call), cancellation);

    /// <summary>The status now and at each change, ending with the final one. Once it has begun, it outlasts any outage.</summary>
    public async IAsyncEnumerable<StudyStatus> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        AsyncServerStreamingCall<StudyStatus>? watch = null;
        try
        {
            var status = await Connection.CallAsync(NextAsync, cancellation);
            yield return status;
            while (status.State == StudyState.Running)
            {
                yield return status = await Connection.InsistAsync(NextAsync, cancellation);
            }
        }
        finally
        {
            watch?.Dispose();
        }

        async Task<StudyStatus> NextAsync(CallInvoker server)
        {
            try
            {
                watch ??= new StudyCalls(server).WatchStudy(new WatchStudyRequest { Id = id }, Call(cancellation));
                return await watch.ResponseStream.MoveNext(cancellation)
                    ? watch.ResponseStream.Current
                    : throw new RpcException(new Status(StatusCode.Unavailable, "it closed the connection"));
            }
            catch (RpcException)
            {
                watch?.Dispose();
                watch = null;
                throw;
            }
        }
    }

    /// <summary>The most recently submitted first.</summary>
    public async IAsyncEnumerable<StudyStatus> ListAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var request = new ListStudiesRequest();
        do
        {
            var page = await CallAsync((studies, call) => studies.ListStudiesAsync(request, call), cancellation);
            request.PageToken = page.NextPageToken;
            foreach (var study in page.Studies)
            {
                yield return study;
            }
        }
        while (request.PageToken.Length > 0);
    }

    public async Task<IReadOnlyList<WorkerStatus>> WorkersAsync(CancellationToken cancellation)
    {
        var workers = new List<WorkerStatus>();
        var request = new ListWorkersRequest();
        do
        {
            var page = await Connection.CallAsync(
                server => new ClusterService.ClusterServiceClient(server).ListWorkersAsync(request, Call(cancellation)).ResponseAsync,
                cancellation);
            request.PageToken = page.NextPageToken;
            workers.AddRange(page.Workers);
        }
        while (request.PageToken.Length > 0);
        return workers;
    }

    public Task<Backlog> BacklogAsync(CancellationToken cancellation) => Connection.CallAsync(
        server => new ClusterService.ClusterServiceClient(server).GetBacklogAsync(new(), Call(cancellation)).ResponseAsync, cancellation);

    public Task<StudyStatus> CancelAsync(string id, CancellationToken cancellation) =>
        CallAsync((studies, call) => studies.CancelStudyAsync(new CancelStudyRequest { Id = id }, call), cancellation);

    public Task<StudyStatus> RetryAsync(string id, CancellationToken cancellation)
    {
        var request = new RetryStudyRequest { Id = id, RequestId = Guid.NewGuid().ToString() };
        return CallAsync((studies, call) => studies.RetryStudyAsync(request, call), cancellation);
    }

    public async Task<DeleteStudyResponse> DeleteAsync(string id, CancellationToken cancellation)
    {
        // A mistyped id is reported here. The deletion itself may then be repeated after an answer is lost.
        await StatusAsync(id, cancellation);
        var request = new DeleteStudyRequest { Id = id, AllowMissing = true };
        return await CallAsync((studies, call) => studies.DeleteStudyAsync(request, call), cancellation);
    }

    public async Task<StoredWork> FindStoredAsync(Plan plan, CancellationToken cancellation)
    {
        // A solve's key holds its learned pattern, so the patterns that the store has come first.
        var chains = new List<TaskOutcome>();
        foreach (var tasks in LearningStage.Tasks(plan).Chunk(Wire.ResultsPerRequest))
        {
            var request = new FindResultsRequest { WithResults = true, Keys = { tasks.Select(Key) } };
            var found = await CallAsync((studies, call) => studies.FindResultsAsync(request, call), cancellation);
            chains.AddRange(tasks.Zip(found.Results, (task, result) => new TaskOutcome(task.Label, result, null)));
        }

        plan = LearnedStudy.WithPatterns(plan, chains, new BlobSet());
        var unlearned = plan.References.Select(reference => reference.AwaitsLearning()).ToArray();
        var stored = 0L;
        var newPeriods = new SortedSet<int>();
        newPeriods.UnionWith(unlearned.Contains(true) ? Enumerable.Range(0, plan.Periods.Count) : []);
        var keyed = SolveStage.Tasks(plan).Where(task => !task.Label.HasReference || !unlearned[task.Label.Reference])
            .Select(task => (task.Label.Period, Key: Key(task)));
        foreach (var tasks in keyed.Chunk(Wire.HashesPerRequest))
        {
            var request = new FindResultsRequest { Keys = { tasks.Select(task => task.Key) } };
            var found = await CallAsync((studies, call) => studies.FindResultsAsync(request, call), cancellation);
            stored += found.Stored.Count(isStored => isStored);
            newPeriods.UnionWith(tasks.Where((_, index) => !found.Stored[index]).Select(task => task.Period));
        }

        return new StoredWork(SolveStage.Count(plan), stored, [.. newPeriods]);

        static Google.Protobuf.ByteString Key(PlannedTask task) => ContentHash.Of(task.Spec).ToByteString();
    }

    /// <summary>The archive reads through this client, until <paramref name="cancellation"/> is cancelled.</summary>
    public async Task<IStudyArchive> OpenArchiveAsync(string id, CancellationToken cancellation)
    {
        var plan = await CallAsync((studies, call) => studies.GetPlanAsync(new GetPlanRequest { Id = id }, call), cancellation);
        return new RemoteArchive(this, id, plan, cancellation);
    }

    public Task<ListTasksResponse> ListTasksAsync(ListTasksRequest request, CancellationToken cancellation) =>
        CallAsync((studies, call) => studies.ListTasksAsync(request, call), cancellation);

    public void Dispose() => Connection.Dispose();

    private Task<T> CallAsync<T>(Func<StudyCalls, CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancellation) =>
        Connection.CallAsync(server => call(new StudyCalls(server), Call(cancellation)).ResponseAsync, cancellation);

    private static CallOptions Call(CancellationToken cancellation) => new(cancellationToken: cancellation);

    private static StudyInput Reference(InputFile file)
    {
        var input = new StudyInput { Name = file.Name, Sha256 = file.Hash.ToByteString() };
        if (file.DatasetVersion is { } version)
        {
            input.DatasetVersion = version;
        }

        return input;
    }
}

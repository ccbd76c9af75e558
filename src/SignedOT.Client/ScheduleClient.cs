using Google.Protobuf;
using Grpc.Core;
using SignedOT.Protocol;
using SignedOT.Studies;
using ScheduleCalls = SignedOT.Protocol.ScheduleService.ScheduleServiceClient;

namespace SignedOT.Client;

/// <summary>A cluster's schedules, for as long as one command lasts. Its calls fail as those of <see cref="ClusterClient"/> do.</summary>
internal sealed class ScheduleClient(ClusterClient cluster, CancellationToken cancellation)
{
    /// <summary>Completes a definition with a study and the files that are not datasets, and stores it.</summary>
    public async Task<Schedule> AddAsync(ScheduleDefinition definition, StudyBundle bundle, bool replace)
    {
        (definition.Study, definition.StudyFileName) = (ByteString.CopyFrom(bundle.Study.Span), bundle.StudyName);
        definition.SkipAnalysis = !bundle.Analysis;
        definition.Inputs.AddRange(await cluster.UploadAsync([.. bundle.Files.Where(file => file.DatasetVersion is null)], cancellation));
        return await CallAsync(
            (schedules, call) => schedules.CreateScheduleAsync(new() { Schedule = definition, Replace = replace }, call));
    }

    public Task<Schedule> GetAsync(string name) => CallAsync((schedules, call) => schedules.GetScheduleAsync(new() { Name = name }, call));

    public async Task<IReadOnlyList<Schedule>> ListAsync()
    {
        var (found, request) = (new List<Schedule>(), new ListSchedulesRequest());
        do
        {
            var page = await CallAsync((schedules, call) => schedules.ListSchedulesAsync(request, call));
            request.PageToken = page.NextPageToken;
            found.AddRange(page.Schedules);
        }
        while (request.PageToken.Length > 0);
        return found;
    }

    public Task<Schedule> PauseAsync(string name) =>
        CallAsync((schedules, call) => schedules.PauseScheduleAsync(new() { Name = name }, call));

    public Task<Schedule> ResumeAsync(string name) =>
        CallAsync((schedules, call) => schedules.ResumeScheduleAsync(new() { Name = name }, call));

    public Task<ScheduleRun> TriggerAsync(string name)
    {
        var request = new TriggerScheduleRequest { Name = name, RequestId = Guid.NewGuid().ToString() };
        return CallAsync((schedules, call) => schedules.TriggerScheduleAsync(request, call));
    }

    public async Task RemoveAsync(string name)
    {
        // A mistyped name is reported here. The removal itself may then be repeated after an answer is lost.
        await GetAsync(name);
        await CallAsync((schedules, call) => schedules.DeleteScheduleAsync(new() { Name = name }, call));
    }

    public Task<ScheduleRun> RunAsync(string name, int number) =>
        CallAsync((schedules, call) => schedules.GetScheduleRunAsync(new() { Name = name, Number = number }, call));

    /// <summary>The latest first.</summary>
    public async IAsyncEnumerable<ScheduleRun> HistoryAsync(string name)
    {
        var request = new ListScheduleRunsRequest { Name = name };
        do
        {
            var page = await CallAsync((schedules, call) => schedules.ListScheduleRunsAsync(request, call));
            request.PageToken = page.NextPageToken;
            foreach (var run in page.Runs)
            {
                yield return run;
            }
        }
        while (request.PageToken.Length > 0);
    }

    private Task<T> CallAsync<T>(Func<ScheduleCalls, CallOptions, AsyncUnaryCall<T>> call) => cluster.Connection.CallAsync(
        server => call(new ScheduleCalls(server), new CallOptions(cancellationToken: cancellation)).ResponseAsync, cancellation);
}

using System.Globalization;
using Grpc.Core;
using SignedOT.Coordinator.Serving;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Services;

internal sealed class StudyEndpoint(
    Admissions admissions,
    Bundles bundles,
    StudyControl control,
    StudyReader reader,
    StudyStore studies,
    ResultStore results,
    Lifetime lifetime) : StudyService.StudyServiceBase
{
    private const int LongestRequestId = 128;

    public override Task<SubmitStudyResponse> SubmitStudy(SubmitStudyRequest request, ServerCallContext context) =>
        admissions.AdmitAsync(() => SubmitAsync(request, context.CancellationToken), context.CancellationToken);

    public override Task<StudyStatus> GetStudy(GetStudyRequest request, ServerCallContext context) =>
        reader.StatusAsync(request.Id, context.CancellationToken);

    public override async Task WatchStudy(
        WatchStudyRequest request, IServerStreamWriter<StudyStatus> responseStream, ServerCallContext context)
    {
        using var call = lifetime.Bound(context.CancellationToken);
        await foreach (var status in reader.WatchAsync(request.Id, call.Token))
        {
            await responseStream.WriteAsync(status, call.Token);
        }
    }

    public override async Task<ListStudiesResponse> ListStudies(ListStudiesRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var (submitted, id) = Paging.Parse(request.PageToken) ?? (long.MaxValue, "");
        var found = await studies.ListAsync(request.State, submitted, id, size + 1, context.CancellationToken);
        var page = await reader.SummariesAsync([.. found.Take(size)], context.CancellationToken);
        return new ListStudiesResponse
        {
            Studies = { page },
            NextPageToken = found.Count > size
                ? Paging.Token(page[^1].SubmitTime.ToDateTimeOffset().ToUnixTimeMilliseconds(), page[^1].Id)
                : "",
        };
    }

    public override Task<StudyStatus> CancelStudy(CancelStudyRequest request, ServerCallContext context) =>
        control.CancelAsync(request.Id, context.CancellationToken);

    public override Task<StudyStatus> RetryStudy(RetryStudyRequest request, ServerCallContext context) =>
        control.RetryAsync(request.Id, Checked(request.RequestId), context.CancellationToken);

    public override async Task<DeleteStudyResponse> DeleteStudy(DeleteStudyRequest request, ServerCallContext context) =>
        await control.DeleteAsync(request.Id, context.CancellationToken)
        ?? (request.AllowMissing ? new() : throw StudyReader.Unknown(request.Id));

    public override async Task<Plan> GetPlan(GetPlanRequest request, ServerCallContext context) =>
        await reader.PlanAsync(await reader.GetAsync(request.Id, context.CancellationToken), context.CancellationToken);

    public override async Task<ListTasksResponse> ListTasks(ListTasksRequest request, ServerCallContext context)
    {
        var run = (await reader.GetAsync(request.Id, context.CancellationToken)).Run;
        var number = run.Number.ToString(CultureInfo.InvariantCulture);
        var (start, tokenNumber) = Paging.Parse(request.PageToken) ?? (0, number);
        if (tokenNumber != number)
        {
            throw new RpcException(new Status(StatusCode.Aborted, "the study was started again while its results were being read"));
        }

        var page = await results.PageAsync(
            run,
            request.Stage,
            (int)Math.Min(start, int.MaxValue / 2),
            Paging.Size(request.PageSize, usual: 1000),
            context.CancellationToken);
        return new ListTasksResponse { Tasks = { page.Tasks }, NextPageToken = page.Next is { } next ? Paging.Token(next, number) : "" };
    }

    public override async Task<FindResultsResponse> FindResults(FindResultsRequest request, ServerCallContext context)
    {
        var keys = Hashes.Parse(request.Keys);
        var found = await results.FindAsync(keys, context.CancellationToken);
        var response = new FindResultsResponse { Stored = { keys.Select(found.ContainsKey) } };
        if (request.WithResults && keys.Length > Wire.ResultsPerRequest)
        {
            throw new InvalidInputException($"with_results takes at most {Wire.ResultsPerRequest} keys.");
        }

        foreach (var key in request.WithResults ? keys : [])
        {
            response.Results.Add(await results.ReadAsync(key, context.CancellationToken) ?? new TaskResult());
        }

        return response;
    }

    private async Task<SubmitStudyResponse> SubmitAsync(SubmitStudyRequest request, CancellationToken cancellation)
    {
        try
        {
            var bundle = await bundles.ReadAsync(request, cancellation);
            var study = await bundles.CompileAsync(bundle, cancellation);
            var options = new SubmitOptions { Files = bundle.Files, Request = Checked(request.RequestId) };
            return new SubmitStudyResponse
            {
                Study = request.ValidateOnly ? null : await control.SubmitAsync(study, options, cancellation),
                Notices = { study.Plan.Notices },
            };
        }
        catch (InvalidInputException invalid) when (request.ValidateOnly)
        {
            return new SubmitStudyResponse { Problems = { invalid.Problems } };
        }
    }

    private static string Checked(string requestId) => requestId.Length <= LongestRequestId
        ? requestId
        : throw new InvalidInputException($"request_id may have at most {LongestRequestId} characters.");
}

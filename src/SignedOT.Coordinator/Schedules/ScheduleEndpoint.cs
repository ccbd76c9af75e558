using Grpc.Core;
using SignedOT.Coordinator.Services;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Schedules;
using SignedOT.Studies;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Schedules;

/// <summary>It writes only to the store, which <see cref="Timekeeper"/> reads, so it also works where nothing runs schedules.</summary>
internal sealed class ScheduleEndpoint(
    ScheduleStore schedules, RunStore runs, ScheduleReader reader, Admissions admissions, Bundles bundles, Timekeeper timekeeper)
    : ScheduleService.ScheduleServiceBase
{
    private const int LongestRequestId = 128;

    public override Task<Schedule> CreateSchedule(CreateScheduleRequest request, ServerCallContext context) =>
        admissions.AdmitAsync(() => CreateAsync(request, context), context.CancellationToken);

    public override async Task<Schedule> GetSchedule(GetScheduleRequest request, ServerCallContext context) =>
        await reader.DescribeAsync(await reader.GetAsync(request.Name, context.CancellationToken), context.CancellationToken);

    public override async Task<ListSchedulesResponse> ListSchedules(ListSchedulesRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var found = await reader.ListAsync(Paging.Parse(request.PageToken)?.Text ?? "", size + 1, context.CancellationToken);
        return new ListSchedulesResponse
        {
            Schedules = { found.Take(size) },
            NextPageToken = found.Count > size ? Paging.Token(0, found[size - 1].Name) : "",
        };
    }

    public override Task<Schedule> PauseSchedule(PauseScheduleRequest request, ServerCallContext context) =>
        SetPausedAsync(request.Name, paused: true, context);

    public override Task<Schedule> ResumeSchedule(ResumeScheduleRequest request, ServerCallContext context) =>
        SetPausedAsync(request.Name, paused: false, context);

    public override async Task<ScheduleRun> TriggerSchedule(TriggerScheduleRequest request, ServerCallContext context)
    {
        var run = request.RequestId.Length <= LongestRequestId
            ? await schedules.TriggerAsync(request.Name, request.RequestId, context.CancellationToken)
            : throw new InvalidInputException($"request_id may have at most {LongestRequestId} characters.");
        timekeeper.Changed.Raise();
        return run ?? throw ScheduleReader.Unknown(request.Name);
    }

    public override async Task<DeleteScheduleResponse> DeleteSchedule(DeleteScheduleRequest request, ServerCallContext context)
    {
        await schedules.RemoveAsync(request.Name, context.CancellationToken);
        timekeeper.Changed.Raise();
        return new DeleteScheduleResponse();
    }

    public override async Task<ScheduleRun> GetScheduleRun(GetScheduleRunRequest request, ServerCallContext context)
    {
        var schedule = await reader.GetAsync(request.Name, context.CancellationToken);
        return (await runs.FindAsync(schedule.Id, request.Number, context.CancellationToken))?.Run
            ?? throw new NotStoredException($"The schedule '{request.Name}' has no run {request.Number}, or no longer keeps it.");
    }

    public override async Task<ListScheduleRunsResponse> ListScheduleRuns(ListScheduleRunsRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var schedule = await reader.GetAsync(request.Name, context.CancellationToken);
        var before = Paging.Parse(request.PageToken)?.Number ?? long.MaxValue;
        var found = (await runs.ListAsync(schedule.Id, before, size + 1, context.CancellationToken)).ConvertAll(record => record.Run);
        var page = found.Take(size).ChunkByWeight(run => run.CalculateSize(), Wire.ChunkBytes).FirstOrDefault() ?? [];
        var token = found.Count > page.Count ? Paging.Token(page[^1].Number, "") : "";
        return new ListScheduleRunsResponse { Runs = { page }, NextPageToken = token };
    }

    private static ScheduleDefinition Checked(ScheduleDefinition definition)
    {
        Names.Checked(definition.Name, "schedule");
        definition.Cron = string.Join(' ', definition.Cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        definition.TimeZone = TimeZones.Get(definition.TimeZone.Length > 0 ? definition.TimeZone : Timetable.DefaultZone).Name;
        var problem = Timetable.Of(definition).After(DateTimeOffset.UtcNow) is null
            ? $"The cron expression {Phrase.Quote(definition.Cron)} names no time that is still to come."
            : definition.KeepRuns < 0 ? "keep_runs cannot be negative."
            : definition.Inputs.Any(input => StudyBundle.DatasetName(input.Name) is not null) ? "Leave datasets out of a schedule's inputs."
            : null;
        return problem is null ? definition : throw new InvalidInputException(problem);
    }

    private async Task<Schedule> CreateAsync(CreateScheduleRequest request, ServerCallContext context)
    {
        var definition = Checked(request.Schedule ?? new());
        var bundle = await bundles.ReadAsync(definition.ToSubmission(), context.CancellationToken);
        await bundles.CompileAsync(bundle, context.CancellationToken);

        var files = bundle.Files.Where(file => StudyBundle.DatasetName(file.Name) is null).ToList();
        definition.StudyFileName = bundle.StudyName;
        definition.Inputs.Clear();
        definition.Inputs.AddRange(files.Select(file => new StudyInput { Name = file.Name, Sha256 = file.Hash.ToByteString() }));
        var contents = files.DistinctBy(file => file.Hash).ToDictionary(file => file.Hash, file => file.Content);
        return await ChangedAsync(await schedules.PutAsync(definition, contents, request.Replace, context.CancellationToken), context);
    }

    private async Task<Schedule> SetPausedAsync(string name, bool paused, ServerCallContext context) =>
        await ChangedAsync(
            await schedules.SetPausedAsync(name, paused, context.CancellationToken) ?? throw ScheduleReader.Unknown(name), context);

    private Task<Schedule> ChangedAsync(ScheduleRecord schedule, ServerCallContext context)
    {
        timekeeper.Changed.Raise();
        return reader.DescribeAsync(schedule, context.CancellationToken);
    }
}

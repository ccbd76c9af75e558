using Google.Protobuf;
using SignedOT.Coordinator.Schedules;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Studies.Planning;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>All that the page shows, as the protocol's own messages in JSON. It is for that page alone, and may change with it.</summary>
internal sealed class DashboardState(
    StudyStore studies, StudyReader reader, ResultStore results, ClusterView cluster, ScheduleReader schedules)
{
    private const int MostSchedules = 1000;
    private const int FailuresPerStudy = 5;

    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>With every running study, and the latest <paramref name="count"/> of any state.</summary>
    public async Task<string> ReadAsync(int count, CancellationToken cancellation)
    {
        var latest = await studies.ListAsync(StudyState.Unspecified, long.MaxValue, "", count + 1, cancellation);
        var shown = (await studies.RunningAsync(cancellation)).UnionBy(latest.Take(count), study => study.Run.Study);
        var statuses = await reader.SummariesAsync([.. shown], cancellation);
        foreach (var status in statuses.Where(status => status.Tasks.Failed > 0))
        {
            status.Failures.AddRange(await results.FailuresAsync(status.Id, FailuresPerStudy, cancellation));
        }

        return $$"""
            {"version": "{{Wire.ProgramVersion}}", "now": {{DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()}},
            "moreStudies": {{(latest.Count > count ? "true" : "false")}}, "studies": {{List(statuses)}},
            "stages": {{{string.Join(',', Stages.All.Select(stage => $"\"{stage.Number}\": \"{stage.Activity}\""))}}},
            "backlog": {{Formatter.Format(await cluster.BacklogAsync(cancellation))}},
            "workers": {{List(await cluster.WorkersAsync(cancellation))}},
            "schedules": {{List(await schedules.ListAsync("", MostSchedules, cancellation))}}}
            """;
    }

    private static string List(IEnumerable<IMessage> messages) =>
        $"[{string.Join(',', messages.Select(message => Formatter.Format(message)))}]";
}

using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Schedules;

internal sealed class ListSchedulesCommand() : ListingCommand<Schedule>("list", "List the schedules, with their last and next runs.")
{
    public override IEnumerable<string> Examples =>
        ["signedot schedule list --server http://127.0.0.1:7070", "signedot schedule list --json"];

    protected override string[] Headings => ["NAME", "CRON", "TIME ZONE", "NEXT RUN", "LAST RUN"];

    protected override string WhenEmpty => "There are no schedules.";

    protected override Task<IReadOnlyList<Schedule>> FetchAsync(ClusterClient client, ParseResult line, CancellationToken cancellation) =>
        new ScheduleClient(client, cancellation).ListAsync();

    protected override string[] Row(Schedule item) =>
    [
        item.Name,
        item.Cron,
        item.TimeZone,
        item.Paused ? "paused" : item.NextTimes is [var next, ..] ? ScheduleText.Time(next, item.TimeZone) : "none",
        item.LastRun is { } run
            ? $"{run.Number} {ScheduleText.State(run)}, {ScheduleText.Time(ScheduleText.Moment(run), item.TimeZone)}"
            : "none",
    ];

    protected override JsonNode Json(Schedule item) => new JsonObject
    {
        ["name"] = item.Name,
        ["cron"] = item.Cron,
        ["time_zone"] = item.TimeZone,
        ["study_file"] = item.StudyFileName,
        ["keep"] = item.KeepRuns > 0 ? item.KeepRuns : null,
        ["paused"] = item.Paused,
        ["next_times"] = StatusJson.List(item.NextTimes, time => time.ToDateTime()),
        ["last_run"] = item.LastRun is { } last ? RunJson.Of(last) : null,
        ["last_good_run"] = item.LastGoodRun is { } good ? RunJson.Of(good) : null,
    };
}

using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;

namespace SignedOT.Cli.Schedules;

internal static class ScheduleCommands
{
    public static Command Create() => new("schedule", "Run a study again on a calendar, over the latest versions of its datasets.")
    {
        new AddScheduleCommand(),
        new ListSchedulesCommand(),
        new HistoryCommand(),
        new TriggerCommand(),
        new EditScheduleCommand("pause", "Start no more runs until it is resumed.", PauseAsync),
        new EditScheduleCommand("resume", "Run again from its next time on.", ResumeAsync),
        new EditScheduleCommand("remove", "Remove a schedule and its history. Its studies stay.", RemoveAsync),
    };

    public static Argument<string> Name() => Flag.Argument("NAME", "The schedule's name.");

    /// <summary>The study of a schedule's last good run. It says which run that is, and warns if a later one failed.</summary>
    public static async Task<string> LatestStudyAsync(Session session, string name, CancellationToken cancellation)
    {
        var schedule = await new ScheduleClient(await session.ClientAsync(cancellation), cancellation).GetAsync(name);
        var good = schedule.LastGoodRun ?? throw new ClusterException(
            $"The schedule {name} has no results from a run that succeeded. See: signedot schedule history {name}{session.Flags}");
        if (schedule.LastRun is { State: RunState.Failed } failed)
        {
            Screen.Warn($"Run {failed.Number} failed, so these are the results of run {good.Number}. {failed.Error}");
        }

        Screen.Tell(ScheduleText.Headline(good));
        return good.StudyId;
    }

    public static void TellHowToServe(Session session)
    {
        if (session.StoreFolder is { } folder)
        {
            Screen.Tell($"It runs only while the store is served: signedot coordinator --store {Shell.Word(folder)}");
        }
    }

    private static async Task PauseAsync(ScheduleClient schedules, string name)
    {
        var going = (await schedules.PauseAsync(name)).LastRun is { State: RunState.Waiting or RunState.Running };
        Screen.Print($"Paused {name}.{(going ? " The run that is under way carries on." : "")}");
    }

    private static async Task ResumeAsync(ScheduleClient schedules, string name) =>
        ScheduleText.PrintTimes(await schedules.ResumeAsync(name));

    private static async Task RemoveAsync(ScheduleClient schedules, string name)
    {
        await schedules.RemoveAsync(name);
        Screen.Print($"Removed {name}. Its studies stay until they are deleted.");
    }
}

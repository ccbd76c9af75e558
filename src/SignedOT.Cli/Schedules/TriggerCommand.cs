using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Schedules;

internal sealed class TriggerCommand : Subcommand
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Argument<string> _name = ScheduleCommands.Name();
    private readonly TargetFlags _target = new();
    private readonly Option<bool> _wait = Flag.Switch("--wait", "Follow the run until it ends, and say what it did.");

    public TriggerCommand() : base("trigger", "Run a schedule now, or as soon as its current run has ended.") =>
        Takes(_name, [_wait, .. _target.Options]);

    public override IEnumerable<string> Examples => ["signedot schedule trigger nightly --wait --server http://127.0.0.1:7070"];

    public override string AfterInterruption => "A run that was asked for carries on.";

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.OpenExisting(line, StoreUse.Edit);
        if (line.GetValue(_wait) && session.StoreFolder is not null)
        {
            throw new InvalidInputException("Only a coordinator runs schedules, so --wait needs --server URL.");
        }

        var schedules = new ScheduleClient(await session.ClientAsync(cancellation), cancellation);
        var run = await schedules.TriggerAsync(line.GetRequiredValue(_name));
        if (!line.GetValue(_wait))
        {
            Screen.Print($"Asked for run {run.Number}. To see how it went: signedot schedule history {run.Schedule}{session.Flags}");
            ScheduleCommands.TellHowToServe(session);
            return ExitCode.Done;
        }

        for (var followed = false; run.EndTime is null; run = await schedules.RunAsync(run.Schedule, run.Number))
        {
            if (run.StudyId.Length > 0 && !followed)
            {
                followed = true;
                await session.FollowAsync(run.StudyId, cancellation);
            }

            Screen.ShowStatus(run.State == RunState.Waiting ? $"Run {run.Number} is waiting for its turn" : "");
            await Task.Delay(Interval, cancellation);
        }

        ScheduleText.Print(run);
        return run is { State: RunState.Succeeded, Unconverged: 0 } ? ExitCode.Done : ExitCode.Failed;
    }
}

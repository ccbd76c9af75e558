using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Schedules;

internal sealed class AddScheduleCommand : Subcommand
{
    private readonly Argument<string> _name = ScheduleCommands.Name();
    private readonly StudyFlags _study = new();
    private readonly TargetFlags _target = new();

    private readonly Option<string?> _cron =
        Flag.Text("--cron", "EXPR", "When to run, in quotes, as in crontab: minute, hour, day of the month, month, day of the week.");

    private readonly Option<string?> _zone = Flag.Text("--time-zone", "ZONE", "Whose clock that is, such as Europe/Berlin. Default: UTC.");

    private readonly Option<int?> _keep =
        Flag.Whole("--keep", "N", "Keep the last N runs and the last good one, and delete older ones with their studies. Default: all.", 1);

    private readonly Option<bool> _replace = Flag.Switch("--replace", "Change the schedule of this name, and keep its history.");

    public AddScheduleCommand() : base("add", "Check a study, store it with its times, and print the next three.")
    {
        _cron.Required = true;
        Add(_name);
        Takes(_study.File, [_cron, _zone, _keep, _replace, _study.NoAnalysis, .. _target.Options]);
    }

    public override IEnumerable<string> Examples =>
    [
        "signedot schedule add nightly study.yaml --cron '30 2 * * 1-5' --time-zone Europe/Berlin --server http://127.0.0.1:7070",
        "signedot schedule add nightly study.yaml --cron @daily --keep 30 --replace --server http://127.0.0.1:7070",
    ];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var definition = new ScheduleDefinition
        {
            Name = Names.Checked(line.GetRequiredValue(_name), "schedule"),
            Cron = line.GetRequiredValue(_cron),
            TimeZone = line.GetValue(_zone) ?? "",
            KeepRuns = line.GetValue(_keep) ?? 0,
        };
        await using var session = _target.Open(line, StoreUse.Edit);
        var bundle = (await _study.ReadAsync(line, session, cancellation)).Bundle;
        var schedules = new ScheduleClient(await session.ClientAsync(cancellation), cancellation);
        ScheduleText.PrintTimes(await schedules.AddAsync(definition, bundle, line.GetValue(_replace)));

        var copied = bundle.Files.Where(file => file.DatasetVersion is null).Select(file => file.Name).ToList();
        if (copied.Count == bundle.Files.Count)
        {
            Screen.Warn("The study reads no dataset, so every run will see the same data. Store the table that grows with "
                + "'signedot dataset put', name it in the study as dataset:NAME, and add the schedule again with --replace.");
        }
        else
        {
            Screen.Note($"The schedule keeps its own copy of {Phrase.List(copied.Prepend(bundle.StudyName))}. "
                + "After an edit, add it again with --replace.");
        }

        ScheduleCommands.TellHowToServe(session);
        return ExitCode.Done;
    }
}

using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Client;
using SignedOT.Hosting;

namespace SignedOT.Cli.Schedules;

/// <summary>A command that needs nothing but a schedule's name to change it.</summary>
internal sealed class EditScheduleCommand : Subcommand
{
    private readonly Argument<string> _name = ScheduleCommands.Name();
    private readonly TargetFlags _target = new();
    private readonly Func<ScheduleClient, string, Task> _edit;

    public EditScheduleCommand(string name, string description, Func<ScheduleClient, string, Task> edit) : base(name, description)
    {
        _edit = edit;
        Takes(_name, _target.Options);
    }

    public override IEnumerable<string> Examples => [$"signedot schedule {Name} nightly --server http://127.0.0.1:7070"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.OpenExisting(line, StoreUse.Edit);
        await _edit(new ScheduleClient(await session.ClientAsync(cancellation), cancellation), line.GetRequiredValue(_name));
        return ExitCode.Done;
    }
}

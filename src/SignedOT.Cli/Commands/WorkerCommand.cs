using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Protocol;
using SignedOT.Worker;

namespace SignedOT.Cli.Commands;

internal sealed class WorkerCommand : ServerCommand
{
    private readonly ServerFlags _server = new();
    private readonly CapacityFlags _capacity = new();
    private readonly Option<string?> _name = Flag.Text("--name", "NAME", "Shown in listings and logs. Default: the host and process id.");
    private readonly LogFlags _log = new();

    public WorkerCommand() : base(Worker, "Solve tasks for a coordinator. On Ctrl-C or SIGTERM, finish those begun, and leave.") =>
        Takes([.. _server.Options, .. _capacity.Options, _name, .. _log.Options]);

    public override IEnumerable<string> Examples =>
    [
        "signedot worker --server http://127.0.0.1:7070",
        "signedot worker --server https://a.example.org:7070,https://b.example.org:7070 --slots 8 --memory 24G",
    ];

    protected override async Task<ExitCode> ServeAsync(ParseResult line, CancellationToken cancellation)
    {
        var connection = _server.Read(line) ?? throw new InvalidInputException("Give --server URL or set SIGNEDOT_SERVER.");
        using var observability = _log.Start(line, Name);
        var options = new WorkerOptions(connection)
        {
            Slots = line.GetValue(_capacity.Slots),
            MemoryBytes = line.GetValue(_capacity.Memory),
            Name = line.GetValue(_name),
            Logging = observability.Logging,
        };

        // A second signal ends the process, and a worker keeps nothing that would need saving first.
        await WorkerHost.RunAsync(options, drain: cancellation, abort: CancellationToken.None);
        return ExitCode.Done;
    }
}

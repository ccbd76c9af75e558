using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Hosting;

namespace SignedOT.Cli.Commands;

/// <summary>A command about one study that a coordinator or a store already has.</summary>
internal abstract class StoredStudyCommand : Subcommand
{
    private readonly TargetFlags _target = new();
    private readonly StoreUse _use;

    protected StoredStudyCommand(string name, string description, StoreUse use) : base(name, description)
    {
        _use = use;
        Takes(Id, _target.Options);
    }

    public override IEnumerable<string> Examples =>
        [$"signedot {Name} $ID --server http://127.0.0.1:7070", $"signedot {Name} $ID --store cluster"];

    protected Argument<string> Id { get; } = Flag.Id();

    public sealed override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.OpenExisting(line, _use);
        return await RunAsync(session, await FindIdAsync(session, line, cancellation), line, cancellation);
    }

    protected virtual Task<string> FindIdAsync(Session session, ParseResult line, CancellationToken cancellation) =>
        Task.FromResult(line.GetRequiredValue(Id));

    protected abstract Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation);
}

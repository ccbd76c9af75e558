using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using SignedOT.Cli.Running;

namespace SignedOT.Cli.Commands;

/// <summary>
/// A command that serves until it is stopped. It gains nothing from a quick start, so it stays on the runtime, where .NET's diagnostic
/// tools work, and the <see cref="NativeProgram"/> is built without it.
/// </summary>
internal abstract class ServerCommand(string name, string description) : Subcommand(name, description)
{
    public const string Coordinator = "coordinator";
    public const string Worker = "worker";

    public sealed override Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation) =>
        RuntimeFeature.IsDynamicCodeSupported ? ServeAsync(line, cancellation) : throw new UnreachableException();

    protected abstract Task<ExitCode> ServeAsync(ParseResult line, CancellationToken cancellation);
}

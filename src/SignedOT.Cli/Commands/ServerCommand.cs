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
    protected const string Coordinator = "coordinator";
    protected const string Worker = "worker";

    /// <summary>Errs towards yes, since it is asked before the line is parsed.</summary>
    public static bool MayBeNamedBy(string[] arguments) => Array.Exists(arguments, word => word is Coordinator or Worker);

    public sealed override Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation) =>
        RuntimeFeature.IsDynamicCodeSupported ? ServeAsync(line, cancellation) : throw new UnreachableException();

    protected abstract Task<ExitCode> ServeAsync(ParseResult line, CancellationToken cancellation);
}

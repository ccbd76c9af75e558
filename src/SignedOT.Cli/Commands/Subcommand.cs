using System.CommandLine;
using SignedOT.Cli.Running;

namespace SignedOT.Cli.Commands;

/// <summary>A command that does something. It refuses bad input by throwing <see cref="Protocol.InvalidInputException"/>.</summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    /// <summary>Whole command lines, for the help.</summary>
    public abstract IEnumerable<string> Examples { get; }

    /// <summary>What the user is told after Ctrl-C.</summary>
    public virtual string AfterInterruption => "";

    /// <param name="line">The command line, which has no mistake that the parser can see.</param>
    /// <param name="cancellation">Cancelled by Ctrl-C or SIGTERM.</param>
    public abstract Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation);

    protected void Takes(Argument argument, IEnumerable<Option> options)
    {
        Add(argument);
        Takes(options);
    }

    protected void Takes(IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            Add(option);
        }
    }
}

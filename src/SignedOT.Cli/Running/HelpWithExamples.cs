using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using SignedOT.Cli.Commands;

namespace SignedOT.Cli.Running;

internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    private static readonly string[] FirstSteps =
    [
        "signedot sample demo && signedot run demo/study.yaml --out results",
        "signedot init totals.xlsx && signedot run study.yaml --out results",
        "signedot run --help",
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = new HelpAction().Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        var command = parseResult.CommandResult.Command;
        output.WriteLine("Examples:");
        foreach (var example in command is RootCommand ? FirstSteps : Examples(command))
        {
            output.WriteLine($"  {example}");
        }

        return exitCode;
    }

    private static IEnumerable<string> Examples(Command command) =>
        command is Subcommand leaf ? leaf.Examples : command.Subcommands.SelectMany(child => Examples(child).Take(1));
}

using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Terminal;
using SignedOT.Protocol;

namespace SignedOT.Cli.Running;

/// <summary>Runs the command that a command line names, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Launcher
{
    public static int Run(string[] arguments)
    {
        var root = AllCommands.Create();
        root.Options.OfType<HelpOption>().Single().Action = new HelpWithExamples();

        // A word that starts with @ is a label or a file's name here, and not a file of further arguments.
        var line = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (line.Errors.Count == 0 && line.Action is not null)
        {
            // Help, the version or completions.
            return line.Invoke();
        }

        if (Mistakes(line, arguments) is { Count: > 0 } mistakes)
        {
            mistakes.ForEach(Screen.Error);
            Screen.Tell($"See '{FullName(line.CommandResult)} --help'.");
            return (int)ExitCode.Refused;
        }

        return (int)RunAsync((Subcommand)line.CommandResult.Command, line).GetAwaiter().GetResult();
    }

    private static async Task<ExitCode> RunAsync(Subcommand command, ParseResult line)
    {
        using var interruption = new Interruption();
        try
        {
            return await command.RunAsync(line, interruption.Token);
        }
        catch (Exception) when (interruption.Token.IsCancellationRequested)
        {
            // Libraries report a cancelled call in many ways.
            Screen.Tell($"Stopped. {command.AfterInterruption}".TrimEnd());
            return interruption.ExitCode;
        }
        catch (InvalidInputException refusal)
        {
            foreach (var problem in refusal.Problems)
            {
                Screen.Error(InvalidInputException.Describe(problem));
            }

            return ExitCode.Refused;
        }
        catch (Exception error)
        {
            Screen.Error(Explain(error));
            return ExitCode.Failed;
        }
    }

    private static string Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Explain(first),
        ClusterException or IOException or UnauthorizedAccessException => error.Message,
        OutOfMemoryException => "This machine ran out of memory. 'signedot plan' says how much a study needs.",
        _ => $"This is a fault in signedot {Wire.ProgramVersion}. Please report it, with what follows.\n{error}",
    };

    private static List<string> Mistakes(ParseResult line, string[] arguments)
    {
        var command = line.CommandResult.Command;
        if (command.Subcommands.Count > 0)
        {
            var names = command.Subcommands.Select(subcommand => subcommand.Name).ToList();
            return line.UnmatchedTokens is [var word, ..]
                ? [$"{Phrase.Quote(word)} is not a command.{Phrase.Suggestion(word, names)}"]
                : [$"Name a command: {Phrase.Either(names)}."];
        }

        // The parser would take a misspelt option for an argument, and then blame the real argument.
        var options = command.Options.Select(option => option.Name);
        var unknown = line.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Concat(line.UnmatchedTokens)
            .Intersect(arguments.TakeWhile(word => word != "--"))
            .Where(word => word.StartsWith('-'))
            .Select(word => word.Split('=')[0])
            .Select(name => $"{Phrase.Quote(name)} is not an option.{Phrase.Suggestion(name, options)}")
            .ToList();
        return unknown.Count > 0 ? unknown : [.. line.Errors.Select(Describe).Distinct()];
    }

    private static string Describe(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0, Argument: var missing } =>
            $"{missing.Name} is missing. {missing.Description}",
        _ => error.Message,
    };

    private static string FullName(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{FullName(parent)} {command.Command.Name}" : "signedot";
}

using System.CommandLine;
using Microsoft.Extensions.Logging;
using SignedOT.Hosting;

namespace SignedOT.Cli.Flags;

/// <summary>What a coordinator or a worker logs.</summary>
internal sealed class LogFlags
{
    private readonly Option<LogFormat?> _format = Flag.Choice("--log-format", "Default: text.", LogFormat.Text, LogFormat.Json);

    private readonly Option<LogLevel?> _level = Flag.Choice(
        "--log-level", "Default: information.", LogLevel.Debug, LogLevel.Information, LogLevel.Warning, LogLevel.Error);

    public IEnumerable<Option> Options => [_format, _level];

    public Observability Start(ParseResult line, string role) =>
        new(role, line.GetValue(_format) ?? LogFormat.Text, line.GetValue(_level) ?? LogLevel.Information);
}

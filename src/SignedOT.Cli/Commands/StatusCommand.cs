using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class StatusCommand : StoredStudyCommand
{
    private readonly Option<bool> _json = Flag.Json();

    public StatusCommand() : base("status", "Show how far a study has come, and what failed.", StoreUse.Read) => Add(_json);

    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var client = await session.ClientAsync(cancellation);
        var status = await client.StatusAsync(id, cancellation);
        if (line.GetValue(_json))
        {
            Screen.Print(StatusJson.Of(status));
        }
        else
        {
            Table.PrintFacts(Facts(status));
        }

        return ExitCode.Done;
    }

    private static IEnumerable<(string, string?)> Facts(StudyStatus status)
    {
        var tasks = status.Tasks;
        var running = status.State == StudyState.Running;
        return
        [
            ("Study", $"{status.Name} ({status.Id})"),
            ("State", StatusText.State(status)),
            ("Waiting", status.Waiting?.Message),
            ("Error", status.Error),
            ("Progress", running ? $"{StatusText.Stage(status)}: {StatusText.Percent(status)}, {StatusText.Progress(status)}" : null),
            ("Tasks", $"{Phrase.Whole(tasks.Total)}: {Phrase.Whole(tasks.Solved)} solved anew, {Phrase.Whole(tasks.Reused)} reused, "
                + $"{Phrase.Whole(tasks.Failed)} failed"),
            ("Unconverged", status.Unconverged > 0 ? Phrase.Whole(status.Unconverged) : null),
            ("New periods", StatusText.NewPeriods(status)),
            ("Submitted", Amounts.Moment(status.SubmitTime)),
            ("Ended", status.EndTime is { } end ? Amounts.Moment(end) : null),
            ("Compute time", tasks.Solved > 0 && status.ComputeTime is { } time ? Amounts.Duration(time.ToTimeSpan()) : null),
            .. status.Failures.Select(failure => ("Failed", $"{failure.Task}: {failure.Reason}")),
        ];
    }
}

using System.CommandLine;
using SignedOT.Cli.Datasets;
using SignedOT.Cli.Schedules;

namespace SignedOT.Cli.Commands;

internal static class AllCommands
{
    public static RootCommand Create() => new("Estimates who lent how much to whom, from each entity's total lending and borrowing.")
    {
        new RunCommand(),
        new InitCommand(),
        new PlanCommand(),
        new SampleCommand(),
        new CoordinatorCommand(),
        new WorkerCommand(),
        new SubmitCommand(),
        new StatusCommand(),
        new WatchCommand(),
        new CancelCommand(),
        new RetryCommand(),
        new DeleteCommand(),
        new ListCommand(),
        new WorkersCommand(),
        new ExportCommand(),
        new BackupCommand(),
        DatasetCommands.Create(),
        ScheduleCommands.Create(),
    };
}

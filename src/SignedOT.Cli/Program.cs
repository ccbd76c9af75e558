using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Datasets;
using SignedOT.Cli.Running;
using SignedOT.Cli.Schedules;

var root = new RootCommand("Estimates who lent how much to whom, from each entity's total lending and borrowing.")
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

return await Launcher.RunAsync(root, args);

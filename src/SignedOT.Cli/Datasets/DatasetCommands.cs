using System.CommandLine;
using SignedOT.Cli.Flags;

namespace SignedOT.Cli.Datasets;

internal static class DatasetCommands
{
    public static Command Create() => new("dataset", "Keep named data in versions, which a study reads as dataset:NAME.")
    {
        new PutDatasetCommand(),
        new ListDatasetsCommand(),
        new GetDatasetCommand(),
        new RemoveDatasetCommand(),
    };

    public static Argument<string> Name() => Flag.Argument("NAME", "The dataset's name.");
}

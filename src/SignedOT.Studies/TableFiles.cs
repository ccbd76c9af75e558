using System.IO.Enumeration;
using SignedOT.Protocol;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies;

/// <summary>
/// Patterns of files, such as <c>banks/*.csv</c>. The client matches them on its disk, and compiling matches them again among the files
/// that were sent, so a coordinator needs no disk.
/// </summary>
internal static class TableFiles
{
    public static bool IsPattern(string name) => Label.IsPattern(name) && StudyBundle.DatasetName(name) is null;

    /// <summary>The names that a pattern stands for, but for those that the study names for another purpose.</summary>
    public static List<string> Among(IEnumerable<string> names, string pattern, IEnumerable<TableRequest> requests)
    {
        var (wanted, taken) = (Steps(pattern),
            requests.SelectMany(request => request.Files).Select(name => string.Join('/', Steps(name))).ToHashSet());
        return [.. names.Where(name => Steps(name) is var steps && steps.Length == wanted.Length && !taken.Contains(string.Join('/', steps))
            && StudyBundle.DatasetName(name) is null && steps.Zip(wanted).All(step => Fits(step.First, step.Second)))
                .Order(StringComparer.Ordinal)];
    }

    /// <returns>The files below a folder that match, named as the pattern would name them. One more than the limit, at most.</returns>
    public static List<string> OnDisk(string folder, string pattern)
    {
        var steps = Steps(pattern);
        IEnumerable<string> paths = [""];
        foreach (var (position, step) in steps.Index())
        {
            var end = position + 1 < steps.Length ? "/" : "";
            paths = paths.SelectMany(path => !Label.IsPattern(step) ? [path + step + end] : Entries(Path.Combine(folder, path))
                .Where(name => Fits(name, step)).Select(name => path + name + end));
        }

        return [.. paths.Where(path => File.Exists(Path.Combine(folder, path))).Take(Limits.InputFiles + 1)];
    }

    private static string[] Steps(string path) => [.. path.Replace('\\', '/').Split('/').Where(step => step != ".")];

    // Not hidden files, nor the lock that Excel keeps beside an open workbook.
    private static bool Fits(string name, string step) =>
        name == step
            || (Label.IsPattern(step) && name is not (['.', ..] or ['~', '$', ..]) && FileSystemName.MatchesSimpleExpression(step, name));

    private static IEnumerable<string> Entries(string folder) => new DirectoryInfo(folder == "" ? "." : folder) is { Exists: true } found
        ? found.EnumerateFileSystemInfos("*", new EnumerationOptions()).Select(entry => entry.Name)
        : [];
}

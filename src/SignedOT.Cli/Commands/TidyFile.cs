using SignedOT.Protocol;
using SignedOT.Reporting.Formats;
using SignedOT.Studies;

namespace SignedOT.Cli.Commands;

/// <summary>Writes the totals or flows that a study uses as CSV.</summary>
internal static class TidyFile
{
    public static void Write(string path, StudyBundle bundle, string study)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(study))!;
        if (bundle.Files.Select(file => Path.Combine(folder, file.Name.Replace('\\', '/'))).Append(study)
            .Any(input => Path.GetFullPath(input).Equals(Path.GetFullPath(path), StringComparison.OrdinalIgnoreCase)))
        {
            throw new InvalidInputException($"--tidy names a file to write, and {path} is one that the study reads. Give another name.");
        }

        var (table, labels) = (StudyCompiler.Tidy(bundle), new Dictionary<string, Cell>());
        Cell Text(string label) => labels.TryGetValue(label, out var cell) ? cell : labels[label] = new Cell(label);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using var stream = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 16);
            foreach (var (texts, numbers) in table.Rows.Prepend((table.Header, [])))
            {
                foreach (var (column, cell) in texts.Select(Text).Concat(numbers.Select(number => new Cell(number))).Index())
                {
                    stream.Write(column == 0 ? [] : ","u8);
                    stream.Write(cell.Csv);
                }

                stream.Write("\n"u8);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path} cannot be written: {error.Message}");
        }
    }
}

using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies;

/// <summary>Reads a file that the user named.</summary>
internal static class LocalFile
{
    /// <summary>Reads files whose names start from a folder, within the limits for one study.</summary>
    public static List<InputFile> ReadAll(string folder, List<(string Name, Place NamedAt)> wanted, Findings findings)
    {
        var (files, bytes) = (new List<InputFile>(), 0L);
        foreach (var (name, place) in wanted)
        {
            if (wanted.Count > Limits.InputFiles || (bytes += files.LastOrDefault()?.Content.Length ?? 0) > Limits.InputBytes)
            {
                findings.Problem(place, $"A study may have at most {Phrase.Whole(Limits.InputFiles)} input files, with "
                    + $"{Limits.InputBytes >> 20} MiB together.");
                break;
            }

            files.Add(new InputFile(name, Read(Path.Combine(folder, name.Replace('\\', '/')), place, findings)));
        }

        return files;
    }

    /// <returns>Null after a problem.</returns>
    public static byte[]? Read(string path, Place namedAt, Findings findings)
    {
        try
        {
            var file = new FileInfo(path);
            if (!file.Exists)
            {
                var neighbours = file.Directory is { Exists: true } folder
                    ? folder.EnumerateFiles().Take(1000).Select(other => other.Name)
                    : [];
                findings.Problem(namedAt, Directory.Exists(path)
                    ? $"{file.FullName} is a folder, not a file."
                    : $"There is no file {file.FullName}.{Phrase.Suggestion(file.Name, neighbours)}");
                return null;
            }

            // Excel keeps a file open for writing while it shows it.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (stream.Length > Limits.FileBytes)
            {
                findings.Problem(namedAt, $"{file.FullName} is larger than {Limits.FileBytes >> 20} MiB, which is the limit for one file.");
                return null;
            }

            var content = LargeArrays.Allocate<byte>((int)stream.Length);
            stream.ReadExactly(content);
            return content;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            findings.Problem(namedAt, $"{Phrase.Quote(path)} cannot be read: {error.Message}");
            return null;
        }
    }
}

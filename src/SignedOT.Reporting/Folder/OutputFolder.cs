using SignedOT.Protocol;

namespace SignedOT.Reporting.Folder;

/// <summary>
/// Replaces one export with another, all or nothing. Files are written into a hidden folder inside the output folder, and swapped in by
/// renaming. Only files that the earlier manifest lists are ever replaced or removed.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string WorkName = ".signedot-export";

    private readonly string _path;
    private readonly List<string> _created = [];
    private readonly List<string> _written = [];
    private FileStream? _lock;

    private OutputFolder(string path) => _path = path;

    private string Work => Path.Combine(_path, WorkName);

    private string Incoming => Path.Combine(Work, "incoming");

    private string Outgoing => Path.Combine(Work, "outgoing");

    /// <summary>Takes the folder for an export of the files <paramref name="names"/>, or says why it cannot be used.</summary>
    public static OutputFolder Open(string path, IEnumerable<string> names)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InvalidInputException($"The output folder '{path}' is {(File.Exists(path) ? "a file" : "blank")}. Name a folder.");
        }

        var folder = new OutputFolder(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        try
        {
            folder.Take();
            folder.RefuseToReplaceOthers(names);
            return folder;
        }
        catch (Exception error)
        {
            folder.Dispose();
            if (error is IOException or UnauthorizedAccessException)
            {
                throw new InvalidInputException($"The output folder '{path}' cannot be written. {error.Message}");
            }

            throw;
        }
    }

    public Stream Create(string name)
    {
        _written.Add(name);
        return new FileStream(Path.Combine(Incoming, name), FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 18);
    }

    /// <summary>The manifest leaves first and arrives last, so a folder that has one is whole.</summary>
    public void Commit()
    {
        RefuseToReplaceOthers(_written);
        Directory.CreateDirectory(Outgoing);
        Move(ManifestLast(Manifest.ListedFiles(_path)).Reverse(), _path, Outgoing);
        Move(ManifestLast(_written), Incoming, _path);
    }

    public void Dispose()
    {
        if (_lock is not null)
        {
            using (_lock)
            {
                Tidy();
            }

            _lock = null;
            _created.Insert(0, Work);
        }

        foreach (var folder in _created.Where(folder => Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            Directory.Delete(folder);
        }
    }

    private static IEnumerable<string> ManifestLast(IEnumerable<string> names) => names.OrderBy(name => name == Manifest.FileName);

    private static void Move(IEnumerable<string> names, string from, string to)
    {
        foreach (var name in names.Where(name => File.Exists(Path.Combine(from, name))))
        {
            File.Move(Path.Combine(from, name), Path.Combine(to, name));
        }
    }

    private void Take()
    {
        for (var folder = _path; folder is not null && !Path.Exists(folder); folder = Path.GetDirectoryName(folder))
        {
            _created.Add(folder);
        }

        Directory.CreateDirectory(Work);
        var lockFile = Path.Combine(Work, "lock");
        try
        {
            _lock = new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(lockFile))
        {
            throw new InvalidInputException($"Another export is writing to '{_path}'. Wait for it, or name another folder.");
        }

        // An export that was killed left its work behind.
        Tidy();
        Directory.CreateDirectory(Incoming);
    }

    private void RefuseToReplaceOthers(IEnumerable<string> names)
    {
        var ours = Manifest.ListedFiles(_path).Where(name => File.Exists(Path.Combine(_path, name)));
        var others = names.Except(ours).Where(name => Path.Exists(Path.Combine(_path, name))).ToList();
        if (others.Count > 0)
        {
            throw new InvalidInputException(
                $"The output folder '{_path}' holds {Wording.List(others)}, which no earlier export wrote and this one would replace. " +
                $"Move {(others.Count == 1 ? "it" : "them")}, or name another folder.");
        }
    }

    /// <summary>Undoes a swap that stopped part way, and removes what is left of the work.</summary>
    private void Tidy()
    {
        if (Directory.Exists(Outgoing))
        {
            if (File.Exists(Path.Combine(Incoming, Manifest.FileName)))
            {
                Move(Manifest.ListedFiles(Incoming).Where(name => !File.Exists(Path.Combine(Incoming, name))), _path, Incoming);
                Move(ManifestLast(Manifest.ListedFiles(Outgoing)), Outgoing, _path);
            }

            Directory.Delete(Outgoing, recursive: true);
        }

        if (Directory.Exists(Incoming))
        {
            Directory.Delete(Incoming, recursive: true);
        }
    }
}

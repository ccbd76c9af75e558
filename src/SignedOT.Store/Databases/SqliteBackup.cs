using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>Copies a store as it is at one moment, whether or not another process is writing to it.</summary>
internal static class SqliteBackup
{
    /// <summary>The copy is itself a store. It has no file for the scheduler, whose jobs all follow from the store.</summary>
    /// <returns>Its size, and how many studies it has.</returns>
    public static async Task<(long Bytes, long Studies)> WriteAsync(string store, string folder, CancellationToken cancellation)
    {
        if (Path.Exists(folder))
        {
            throw new InvalidInputException($"{folder} exists already. Name a new folder.");
        }

        await using var source = new SqliteDatabase(store, SqliteMode.ReadOnly);
        await source.OpenAsync(cancellation);

        // Half a backup would pass for a whole one, so the folder gets its name only once it is checked.
        var partial = $"{Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))}.{Environment.ProcessId}.partial";
        SqliteDatabase.CreateFolder(partial);
        try
        {
            var file = Path.Combine(partial, SqliteDatabase.FileName);
            await source.ReadAsync(session => session.ExecuteAsync("VACUUM INTO $1", file), cancellation);
            using (var written = new FileStream(file, FileMode.Open, FileAccess.ReadWrite))
            {
                written.Flush(flushToDisk: true);
            }

            var made = (new FileInfo(file).Length, await CheckAsync(partial, cancellation));
            Directory.Move(partial, folder);
            return made;
        }
        catch
        {
            Directory.Delete(partial, recursive: true);
            throw;
        }
    }

    private static async Task<long> CheckAsync(string folder, CancellationToken cancellation)
    {
        await using var copy = new SqliteDatabase(folder, SqliteMode.ReadOnly);
        return (await copy.QueryAsync("PRAGMA quick_check(1)", row => row.GetString(0), [], cancellation))[0] is not "ok" and var fault
            ? throw new StoreException($"The copy is damaged, and was not kept: {fault}", isOutage: false)
            : (await copy.QueryAsync("SELECT count(*) FROM studies", row => row.GetInt64(0), [], cancellation))[0];
    }
}

using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>
/// The store's format version is the number of files in Migrations that were applied, in order of name. A released file never changes.
/// A line that starts "-- sqlite:" or "-- postgresql:" runs on that database alone, and BLOB stands for PostgreSQL's BYTEA.
/// </summary>
internal static class Schema
{
    private static readonly string[] Migrations = [.. typeof(Schema).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)];

    public static int Version => Migrations.Length;

    public static Task UpgradeAsync(Database database, CancellationToken cancellation) => database.FreeAsync(
        async session =>
        {
            session.Patient = true;
            await session.ExecuteAsync(
                "CREATE TABLE IF NOT EXISTS migrations (version INTEGER NOT NULL PRIMARY KEY, program TEXT NOT NULL)");
            for (var version = await ReadVersionAsync(session); version < Version; version++)
            {
                await session.ExecuteAsync(Script(Migrations[version], database.Dialect));
                await session.ExecuteAsync("INSERT INTO migrations VALUES ($1, $2)", version + 1, Wire.ProgramVersion);
            }

            return Version;
        },
        cancellation);

    /// <exception cref="InvalidInputException">A later program has upgraded the store.</exception>
    public static async Task<int> ReadVersionAsync(Session session)
    {
        var latest = await session.QueryAsync(
            "SELECT version, program FROM migrations ORDER BY version DESC LIMIT 1",
            row => Tuple.Create(row.GetInt32(0), row.GetString(1)));
        var (version, program) = latest.FirstOrDefault() ?? Tuple.Create(0, "");
        return version <= Version
            ? version
            : throw new InvalidInputException(
                $"The store has format {version}, from signedot {program}, and this signedot ({Wire.ProgramVersion}) "
                + $"knows formats up to {Version}. Use {program} or later.");
    }

    private static string Script(string name, string dialect)
    {
        using var reader = new StreamReader(typeof(Schema).Assembly.GetManifestResourceStream(name)!);
        var script = reader.ReadToEnd().Replace($"-- {dialect}:", "", StringComparison.Ordinal);
        return dialect == PostgresDatabase.Name ? script.Replace(" BLOB", " BYTEA", StringComparison.Ordinal) : script;
    }
}

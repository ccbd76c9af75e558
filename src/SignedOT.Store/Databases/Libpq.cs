using System.Text.RegularExpressions;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>The two ways in which PostgreSQL's own tools write a connection. Neither is a URL that <see cref="Uri"/> can read.</summary>
internal static partial class Libpq
{
    /// <returns>Null if it is in neither form.</returns>
    public static Dictionary<string, string>? Parameters(string connection) =>
        connection.Split("://")[0] is "postgres" or "postgresql" ? FromUrl(Url().Match(connection))
        : Keywords().Match(connection) is { Success: true } keywords ? FromKeywords(keywords)
        : null;

    public static InvalidInputException Malformed() => new(
        "--database is not a PostgreSQL connection. Write it like \"Host=db;Database=signedot;Username=signedot;Password=...\", "
        + "or like postgresql://signedot:PASSWORD@db/signedot, with any special character of the password percent-encoded.");

    private static Dictionary<string, string> FromUrl(Match url)
    {
        if (!url.Success)
        {
            throw Malformed();
        }

        var parameters = ((string[])["user", "password", "host", "port", "dbname"]).ToDictionary(
            name => name, name => string.Join(',', url.Groups[name].Captures.Select(part => Uri.UnescapeDataString(part.Value))));
        foreach (var pair in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(text => text.Split('=', 2)))
        {
            var (name, value) = pair.Length == 2 ? (Uri.UnescapeDataString(pair[0]), Uri.UnescapeDataString(pair[1])) : throw Malformed();
            (name, value) = (name, value) == ("ssl", "true") ? ("sslmode", "require") : (name, value);
            parameters[name] = value;
        }

        return parameters;
    }

    private static Dictionary<string, string> FromKeywords(Match keywords)
    {
        var parameters = new Dictionary<string, string>();
        foreach (var (name, value) in keywords.Groups["name"].Captures.Zip(keywords.Groups["value"].Captures))
        {
            parameters[name.Value] = Escape().Replace(value.Value, "$1");
        }

        return parameters;
    }

    [GeneratedRegex("""
        ^\w+://
        ((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?
        ((\[(?<host>[^\]]+)\]|(?<host>[^:,/?@\[]*)):?(?<port>\d*)(,|(?=[/?]|$)))+?
        (/(?<dbname>[^?]*))?
        (\?(?<query>.*))?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Url();

    [GeneratedRegex(@"^\s*((?<name>[a-z_]+)\s*=\s*('(?<value>([^'\\]|\\.)*)'|(?<value>[^\s';][^\s;]*))(\s+|$))+$")]
    private static partial Regex Keywords();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}

using System.Data.Common;
using System.Globalization;
using Npgsql;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>Reads a connection in Npgsql's form or in either of libpq's, and fills in defaults that suit a coordinator.</summary>
internal static class PostgresSettings
{
    private static readonly Dictionary<string, string> NpgsqlNames = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["fallback_application_name"] = "Application Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["sslnegotiation"] = "SSL Negotiation",
        ["target_session_attrs"] = "Target Session Attributes",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
    };

    public static NpgsqlConnectionStringBuilder Read(string connection)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "signedot",
            MaxAutoPrepare = 128,
            MaxPoolSize = 20,
            Timeout = 5,
            GssEncryptionMode = GssEncryptionMode.Disable,
            TcpKeepAlive = true,
            TcpKeepAliveTime = 10,
            TcpKeepAliveInterval = 2,
        };
        if (Libpq.Parameters(connection) is { } parameters)
        {
            Translate(parameters, settings);
        }
        else if (!Accepts(() => Copy(new(connection), settings)) || string.IsNullOrWhiteSpace(settings.Host))
        {
            throw Libpq.Malformed();
        }

        if (settings.TargetSessionAttributes is "read-only" or "standby" or "prefer-standby")
        {
            throw new InvalidInputException("--database asks for a standby, but a coordinator writes. Use target_session_attrs=primary.");
        }

        // Of several hosts, only the one that takes writes is of any use. For a single host, Npgsql refuses the setting.
        settings.TargetSessionAttributes = settings.Host!.Contains(',', StringComparison.Ordinal) ? "read-write" : null;
        settings.NoResetOnClose = true;
        if (settings.Host.Split(',').Any(host => host is ['/' or '@', ..]))
        {
            // Npgsql would set it on a Unix socket too, and fail.
            DropKeepAlive(settings);
        }

        return settings;
    }

    /// <summary>The server, for messages.</summary>
    public static string Place(NpgsqlConnectionStringBuilder settings) =>
        settings.Host!.Contains(',', StringComparison.Ordinal) ? settings.Host : $"{settings.Host}:{settings.Port}";

    private static void Copy(NpgsqlConnectionStringBuilder given, DbConnectionStringBuilder settings)
    {
        foreach (var (key, value) in given)
        {
            settings[key] = value;
        }
    }

    private static void Translate(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder settings)
    {
        string[] Take(string name) => parameters.Remove(name, out var list) ? list.Split(',') : [""];
        var (names, addresses, ports) = (Take("host"), Take("hostaddr"), Take("port"));

        // Npgsql connects to the name that it checks the certificate against, so where that is checked, the name has to do.
        var verified = parameters.GetValueOrDefault("sslmode") == "verify-full" && names is not [""];
        if (!Accepts(() => SetHosts(addresses is [""] || verified ? names : addresses, ports, settings)))
        {
            throw new InvalidInputException("--database needs a port from 1 to 65535 for all of its hosts, or one for each.");
        }

        foreach (var (name, value) in parameters.OrderBy(parameter => parameter.Key != "fallback_application_name"))
        {
            if (value.Length > 0 && !Accepts(() => Set(name, value, settings)))
            {
                // Anything that is not a plain word may be a piece of a password that was not escaped.
                throw name.All(letter => char.IsAsciiLetterLower(letter) || letter == '_')
                    ? new InvalidInputException($"--database has the parameter {name}, which is not supported, or not with that value.")
                    : Libpq.Malformed();
            }
        }
    }

    private static void SetHosts(string[] hosts, string[] ports, NpgsqlConnectionStringBuilder settings)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(ports.Length == 1 || ports.Length == hosts.Length, true);
        var numbers = Array.ConvertAll(
            ports, port => port.Length == 0 ? NpgsqlConnection.DefaultPort : ushort.Parse(port, CultureInfo.InvariantCulture));
        hosts = Array.ConvertAll(hosts, host => host.Length > 0 ? host : DefaultHost());
        settings.Port = numbers[0];
        settings.Host = hosts is [var only] ? only : string.Join(',', hosts.Select((host, index) =>
            $"{(host.Contains(':', StringComparison.Ordinal) ? $"[{host}]" : host)}:{numbers[index % numbers.Length]}"));
    }

    private static string DefaultHost() => Environment.GetEnvironmentVariable("PGHOST") is { Length: > 0 } named ? named
        : OperatingSystem.IsWindows() ? "localhost"
        : Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql" : "/tmp";

    private static void Set(string name, string value, NpgsqlConnectionStringBuilder settings)
    {
        switch (name, value)
        {
            // These only tune a connection, or ask for what Npgsql does anyway.
            case ("keepalives_count" or "tcp_user_timeout" or "sslcompression" or "sslsni" or "client_encoding", _):
            case ("ssl_min_protocol_version", "TLSv1" or "TLSv1.1" or "TLSv1.2"):
            case ("keepalives_idle" or "keepalives_interval", "0"):
                break;
            case ("sslrootcert", "system"):
                settings.SslMode = SslMode.VerifyFull;
                break;
            case ("connect_timeout", _):
                settings.Timeout = Math.Clamp(int.Parse(value, CultureInfo.InvariantCulture), 0, 1024);
                break;
            case ("keepalives", "0"):
                DropKeepAlive(settings);
                break;
            case ("keepalives", _):
                settings.TcpKeepAlive = true;
                break;
            case ("load_balance_hosts", "random" or "disable"):
                settings.LoadBalanceHosts = value == "random";
                break;
            case ("sslmode" or "require_auth", _):
                settings[name.Replace('_', ' ')] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            default:
                settings[NpgsqlNames.GetValueOrDefault(name, name.Replace('_', ' '))] = value;
                break;
        }
    }

    private static void DropKeepAlive(NpgsqlConnectionStringBuilder settings) =>
        (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) = (false, 0, 0);

    // The parser's own message may quote the password.
    private static bool Accepts(Action change)
    {
        try
        {
            change();
            return true;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            return false;
        }
    }
}

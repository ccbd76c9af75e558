namespace SignedOT.Connections;

/// <summary>How a client or a worker reaches its coordinator.</summary>
/// <param name="Servers">The URLs of the replicas, or of one load balancer. An item may hold several, separated by commas.</param>
internal sealed record ConnectionOptions(IReadOnlyList<string> Servers)
{
    public string? Token { get; init; }

    /// <summary>A PEM file with the authorities to trust, in place of the system's.</summary>
    public string? AuthorityFile { get; init; }

    /// <summary>Allows the token to go to another machine without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>Told, once for each outage, why a call is being repeated.</summary>
    public Action<string>? Reconnecting { get; init; }

    /// <summary>Told how far a file has come, as it is uploaded or downloaded.</summary>
    public Action<Transfer>? Transferring { get; init; }

    /// <summary>Opens the connection in place of TCP.</summary>
    public Func<CancellationToken, ValueTask<Stream>>? Dial { get; init; }

    // A record would print the token.
    public override string ToString() => string.Join(", ", Servers);
}

/// <summary>A file under way.</summary>
/// <param name="Action">Such as "Uploading totals.csv".</param>
/// <param name="Bytes">How much of it has arrived.</param>
/// <param name="Size">All of it.</param>
internal sealed record Transfer(string Action, long Bytes, long Size);

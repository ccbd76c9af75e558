using System.Collections.Concurrent;

namespace SignedOT.Coordinator;

/// <summary>This coordinator's identity, and which studies are its business.</summary>
/// <param name="isServer">It serves others, and is not part of a single command such as `run`.</param>
/// <param name="isClustered">Other replicas may share its store.</param>
internal sealed class Replica(bool isServer, bool isClustered)
{
    private readonly ConcurrentDictionary<string, bool> _adopted = new();

    /// <summary>New at each start, so that a restarted replica is never taken for its former self.</summary>
    public string Id { get; } = $"{Environment.MachineName}-{Random.Shared.GetHexString(6, lowercase: true)}";

    public bool IsServer => isServer;

    public bool IsClustered => isClustered;

    /// <summary>
    /// A server runs every study. A command runs only what it was asked to, whatever else was left unfinished in its store.
    /// </summary>
    public bool Runs(string study) => isServer || _adopted.ContainsKey(study);

    public void Adopt(string study)
    {
        if (!isServer)
        {
            _adopted[study] = true;
        }
    }
}

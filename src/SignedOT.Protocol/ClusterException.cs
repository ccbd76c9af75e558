namespace SignedOT.Protocol;

/// <summary>A coordinator or a store could not be reached, or refused. The message is for the user, and needs no stack trace.</summary>
internal sealed class ClusterException(string message, Exception? cause = null) : Exception(message, cause);

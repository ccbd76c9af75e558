namespace SignedOT.Cli.Running;

internal enum ExitCode
{
    Done = 0,

    /// <summary>It ran, and something failed.</summary>
    Failed = 1,

    /// <summary>Bad input or usage. Nothing was started.</summary>
    Refused = 2,

    /// <summary>128 + SIGINT, as shells expect.</summary>
    Interrupted = 130,

    /// <summary>128 + SIGTERM.</summary>
    Terminated = 143,
}

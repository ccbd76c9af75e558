namespace SignedOT.Testing;

public enum Signal
{
    /// <summary>SIGINT, as Ctrl-C sends it.</summary>
    Interrupt,

    /// <summary>SIGQUIT.</summary>
    Quit,

    /// <summary>SIGKILL.</summary>
    Kill,

    /// <summary>SIGTERM.</summary>
    Terminate,

    /// <summary>SIGSTOP.</summary>
    Freeze,

    /// <summary>SIGCONT.</summary>
    Wake,
}

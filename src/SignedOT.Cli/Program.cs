using SignedOT.Cli.Commands;
using SignedOT.Cli.Running;

// Parsing would take longer than the rest of the handover, so any word that may name a server keeps the command here.
if (!Array.Exists(args, word => word is ServerCommand.Coordinator or ServerCommand.Worker))
{
    NativeProgram.TryBecome(args);
}

return Launcher.Run(args);

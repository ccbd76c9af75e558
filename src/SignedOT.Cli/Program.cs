using SignedOT.Cli.Commands;
using SignedOT.Cli.Running;

if (!ServerCommand.MayBeNamedBy(args))
{
    NativeProgram.TryBecome(args);
}

return Launcher.Run(args);

using System.CommandLine;

return await new RootCommand("Estimates signed flows between entities from their totals.").Parse(args).InvokeAsync();

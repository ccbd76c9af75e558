namespace SignedOT.Testing;

/// <summary>How a process ended, and what it wrote to standard output and standard error.</summary>
public sealed record ProcessResult(int ExitCode, string Output, string Error)
{
    /// <summary>Fails the test, showing all that the process wrote, unless it ended with this code.</summary>
    public ProcessResult Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, not {ExitCode}.\n{Output}\n{Error}");
        return this;
    }
}

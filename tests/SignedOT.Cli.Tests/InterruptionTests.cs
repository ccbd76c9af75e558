namespace SignedOT.Cli.Tests;

public sealed class InterruptionTests : CommandTest
{
    private const string Run = "run study.yaml --out out --no-analysis --no-report --slots 1";

    [Fact]
    public async Task Ctrl_C_stops_a_run_cleanly_and_the_same_command_resumes_it()
    {
        await InterruptAsync(Signal.Interrupt, exitCode: 130);

        Assert.Matches(@"Ran \d+ tasks? in .*, and reused \d+ from the store", (await SucceedAsync(Run)).Output);

        await SucceedAsync("run study.yaml --out whole --store fresh --no-analysis --no-report");
        Assert.Equal(Read("whole/solves.csv"), Read("out/solves.csv"));
    }

    [Fact]
    public Task SIGTERM_stops_a_run_cleanly() => InterruptAsync(Signal.Terminate, exitCode: 143);

    [Fact]
    public async Task A_terminal_shows_a_bar_with_the_time_left_that_fits_its_width()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The terminal comes from util-linux's script.");
        WriteLongStudy();
        Box.Environment["TERM"] = "xterm";

        var terminal = Box.StartProgram("script", "-qefc", $"stty cols 80 && exec '{Sandbox.Program}' {Run}", "/dev/null");

        var bar = await terminal.WaitForLineAsync(@"^Solving █+░+ +\d+%  \d+ of 80 tasks, about .* left *$");
        Assert.InRange(bar.Length, 1, 79);
    }

    private async Task InterruptAsync(Signal signal, int exitCode)
    {
        WriteLongStudy();
        var run = Start(Run);
        await run.WaitForLineAsync(@"^Solving: \d+%, \d+ of 80 tasks");

        Assert.EndsWith("the same command resumes.\n", (await run.StopAsync(signal)).Expect(exitCode).Error);
        Assert.Equal([Box[".signedot"]], Directory.GetDirectories(Box.Path));
    }
}

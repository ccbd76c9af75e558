using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Tests.Threading;

public class CoresTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(5, 1)]
    [InlineData(5, 1 << 20)]
    [InlineData(1001, 1 << 20)]
    public void Runs_cover_a_loop_in_order_and_do_not_depend_on_the_threads(int items, int cells)
    {
        var alone = Cores.MapRuns(items, cells, (first, end) => (first, end));

        Assert.Equal(Enumerable.Range(0, items), alone.SelectMany(run => Enumerable.Range(run.first, run.end - run.first)));
        Assert.Equal(alone, Crew.Lend(3, () => Cores.MapRuns(items, cells, (first, end) => (first, end))));
    }

    [Fact]
    public void An_idle_member_takes_a_piece_and_its_error_reaches_the_owner()
    {
        var gate = new object();
        var crew = new Crew(gate);
        using var both = new Barrier(2);
        Exception? caught = null;
        var helper = new Thread(() =>
        {
            lock (gate)
            {
                while (!crew.TryHelp())
                {
                    Monitor.Wait(gate);
                }
            }
        });
        var owner = new Thread(() =>
        {
            crew.Join();
            caught = Record.Exception(() => Cores.For(2, _ =>
            {
                if (both.SignalAndWait(Patience) && Thread.CurrentThread == helper)
                {
                    throw new InvalidOperationException("from the helper");
                }
            }));
        });

        helper.Start();
        owner.Start();

        Assert.True(owner.Join(Patience) && helper.Join(Patience));
        Assert.Equal("from the helper", caught?.Message);
    }

    [Fact]
    public void Loops_nest() =>
        Assert.Equal([0, 10, 20, 30], Crew.Lend(3, () => Cores.Map(4, outer => Cores.Map(5, inner => outer * inner).Sum())));
}

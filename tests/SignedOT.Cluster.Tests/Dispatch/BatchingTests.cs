using SignedOT.Coordinator.Dispatch;
using SignedOT.Store;

namespace SignedOT.Cluster.Tests.Dispatch;

public sealed class BatchingTests
{
    [Theory]
    [InlineData(2, 20_000, 0.00004)]
    [InlineData(2, 636, 0.004)]
    [InlineData(200, 2000, 0.05)]
    [InlineData(0, 31, 20)]
    public void Every_task_is_in_one_batch_and_there_are_enough_to_fill_the_slots(int slots, int count, double seconds)
    {
        var tasks = Tasks(count, seconds, _ => 1 << 20);

        var batches = new Batching(slots).Cut(tasks, last: true);

        Assert.Equal(tasks, batches.SelectMany(batch => batch));
        Assert.InRange(batches.Count, Math.Min(count, 4 * slots), Math.Max(40 * slots, 31));
        Assert.All(batches, batch => Assert.True(batch.Count == 1 || batch.Sum(task => task.Seconds) <= 1));
        Assert.True(batches[^1].Count == 1 || batches[^1].Sum(task => task.Seconds) <= 0.02);
    }

    [Fact]
    public void A_large_task_never_travels_with_a_smaller_one()
    {
        var batches = new Batching(1).Cut(Tasks(300, 0.001, position => (position % 3) * (1L << 30)), last: true);

        Assert.All(batches, batch => Assert.Single(batch.DistinctBy(task => task.MemoryBytes)));
        Assert.InRange(batches.Count, 3, 30);
    }

    private static List<QueuedTask> Tasks(int count, double seconds, Func<int, long> memory) =>
        [.. Enumerable.Range(0, count)
            .Select(position => new QueuedTask { Position = position, Seconds = seconds, MemoryBytes = memory(position) })];
}

using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// Cuts a stage's tasks into batches as they are planned: large enough to be cheap to move, and many enough to fill every slot.
/// </summary>
/// <param name="slots">How many are connected.</param>
internal sealed class Batching(int slots)
{
    public const int MostTasks = 512;

    private const double ShortestSeconds = 0.02;

    // Any worker has this much, so smaller tasks may travel together. Larger ones go with their equals, and hold no others back.
    private const long SmallBytes = 16 << 20;

    // Workers that join later should find something to take.
    private readonly int _slots = slots > 0 ? slots : 8;
    private double _plannedSeconds;

    /// <param name="tasks">The next tasks of the stage that need computing.</param>
    /// <param name="last">No more follow, so batches shrink towards the end, and the slots finish together.</param>
    public List<List<QueuedTask>> Cut(List<QueuedTask> tasks, bool last)
    {
        var left = tasks.Sum(task => task.Seconds);
        _plannedSeconds += left;

        // Half a second, or longer in a cluster so large that this would mean more than 64 batches a second.
        var usual = Math.Min(Math.Max(0.5, _slots / 64.0), _plannedSeconds / (4 * _slots));
        var batches = new List<List<QueuedTask>>();
        var open = new Dictionary<long, OpenBatch>();
        foreach (var task in tasks)
        {
            var seconds = Math.Max(ShortestSeconds, last ? Math.Min(usual, left / (2 * _slots)) : usual);
            var size = Math.Max(SmallBytes, task.MemoryBytes);
            if (!open.TryGetValue(size, out var batch) || !batch.HasRoomFor(task, seconds))
            {
                batches.Add((open[size] = batch = new OpenBatch()).Tasks);
            }

            batch.Add(task);
            left -= task.Seconds;
        }

        return batches;
    }

    private sealed class OpenBatch
    {
        private double _seconds;
        private long _bytes;

        public List<QueuedTask> Tasks { get; } = [];

        public bool HasRoomFor(QueuedTask task, double seconds) =>
            Tasks.Count < MostTasks && _seconds + task.Seconds <= seconds && _bytes + task.Spec.Length <= Protocol.Wire.StreamMessageBytes;

        public void Add(QueuedTask task)
        {
            Tasks.Add(task);
            _seconds += task.Seconds;
            _bytes += task.Spec.Length;
        }
    }
}

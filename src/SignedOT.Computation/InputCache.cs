namespace SignedOT.Computation;

/// <summary>
/// Keeps what was derived from blobs within a budget, dropping what was used longest ago. Slots that want the same thing at once wait
/// for one of them to make it. The newest entry always stays, so an input larger than the budget still serves a run of tasks.
/// </summary>
internal sealed class InputCache(long budgetBytes)
{
    // Charged for every entry, which bounds their number too.
    private const long EntryBytes = 4096;

    private readonly Dictionary<string, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byUse = [];
    private long _bytes;

    public T Get<T>(string key, long bytes, Func<T> create) where T : class
    {
        LinkedListNode<Entry>? node;
        lock (_entries)
        {
            if (_entries.TryGetValue(key, out node))
            {
                _byUse.Remove(node);
            }
            else
            {
                node = _entries[key] = new LinkedListNode<Entry>(new Entry(key, bytes + EntryBytes));
                _bytes += node.Value.Bytes;
            }

            _byUse.AddLast(node);
            while (_bytes > budgetBytes && _byUse.First is { } oldest && oldest != node)
            {
                _byUse.RemoveFirst();
                _entries.Remove(oldest.Value.Key);
                _bytes -= oldest.Value.Bytes;
            }
        }

        // A failure, such as a download that was cut, is not remembered: the next caller tries again.
        lock (node.Value)
        {
            return (T)(node.Value.Content ??= create());
        }
    }

    private sealed class Entry(string key, long bytes)
    {
        public string Key { get; } = key;

        public long Bytes { get; } = bytes;

        public object? Content { get; set; }
    }
}

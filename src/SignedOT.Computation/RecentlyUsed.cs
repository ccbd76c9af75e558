using System.Diagnostics.CodeAnalysis;

namespace SignedOT.Computation;

/// <summary>
/// Keeps values within a budget, dropping what was used longest ago. The newest always stays, so an input larger than the budget
/// still serves a run of tasks. Safe to share between threads.
/// </summary>
internal sealed class RecentlyUsed<TKey, TValue>(long budgetBytes) where TKey : notnull
{
    private readonly Lock _gate = new();
    private readonly Dictionary<TKey, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byUse = [];
    private long _bytes;

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        lock (_gate)
        {
            if (!_entries.TryGetValue(key, out var node))
            {
                value = default;
                return false;
            }

            _byUse.Remove(node);
            _byUse.AddLast(node);
            value = node.Value.Value;
            return true;
        }
    }

    /// <returns>The value that the key already had, or else the one given.</returns>
    public TValue GetOrAdd(TKey key, TValue value, long bytes)
    {
        lock (_gate)
        {
            if (TryGet(key, out var kept))
            {
                return kept;
            }

            _entries[key] = _byUse.AddLast(new Entry(key, value, bytes));
            _bytes += bytes;
            while (_bytes > budgetBytes && _byUse is { Count: > 1, First.Value: var oldest })
            {
                _byUse.RemoveFirst();
                _entries.Remove(oldest.Key);
                _bytes -= oldest.Bytes;
            }

            return value;
        }
    }

    private sealed record Entry(TKey Key, TValue Value, long Bytes);
}

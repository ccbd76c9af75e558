using System.Runtime.CompilerServices;

namespace SignedOT.Computation;

/// <summary>Keeps what was derived from blobs. Slots that want the same thing at once wait for one of them to make it.</summary>
internal sealed class InputCache(long budgetBytes)
{
    // Charged for every entry, which bounds their number too.
    private const long EntryBytes = 4096;

    private readonly RecentlyUsed<string, StrongBox<object?>> _entries = new(budgetBytes);

    public T Get<T>(string key, long bytes, Func<T> create) where T : class
    {
        var entry = _entries.GetOrAdd(key, new(), bytes + EntryBytes);

        // A failure, such as a download that was cut, is not remembered: the next caller tries again.
        lock (entry)
        {
            return (T)(entry.Value ??= create());
        }
    }
}

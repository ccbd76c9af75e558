namespace SignedOT.Store;

internal static class Chunking
{
    /// <summary>Cuts a sequence into runs that weigh at most <paramref name="limit"/>, or hold one item that weighs more.</summary>
    public static IEnumerable<List<T>> ChunkByWeight<T>(this IEnumerable<T> items, Func<T, long> weigh, long limit)
    {
        var chunk = new List<T>();
        var total = 0L;
        foreach (var item in items)
        {
            var weight = weigh(item);
            if (total + weight > limit && chunk.Count > 0)
            {
                yield return chunk;
                (chunk, total) = ([], 0);
            }

            chunk.Add(item);
            total += weight;
        }

        if (chunk.Count > 0)
        {
            yield return chunk;
        }
    }
}

namespace SignedOT.Computation.Tests;

public class InputCacheTests
{
    private const long Megabyte = 1 << 20;

    [Fact]
    public void What_was_used_longest_ago_goes_first()
    {
        var (cache, made) = (new InputCache(25 * Megabyte), new List<string>());

        foreach (var key in new[] { "a", "b", "a", "c", "a", "b" })
        {
            cache.Get(key, 10 * Megabyte, () =>
            {
                made.Add(key);
                return key;
            });
        }

        Assert.Equal(["a", "b", "c", "b"], made);
    }

    [Fact]
    public void A_failure_is_not_remembered()
    {
        var cache = new InputCache(Megabyte);

        Assert.Throws<IOException>(() => cache.Get<string>("key", 1, () => throw new IOException()));

        Assert.Equal("second", cache.Get("key", 1, () => "second"));
    }
}

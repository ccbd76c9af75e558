using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Seeded random draws (SplitMix64). Results are stored, and <see cref="Random"/> may change between runtimes.</summary>
internal sealed class Draws(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private ulong _state = seed;

    /// <summary>An unrelated sequence for each purpose, whatever has been drawn from this one.</summary>
    public static Draws For(ulong seed, ulong purpose) => new(Mix(Mix(seed + Step) ^ purpose));

    /// <summary>A whole number from 0 to <paramref name="count"/> - 1.</summary>
    [MethodImpl(Kernel.Inline)]
    public int Below(int count) => (int)Math.BigMul(Mix(_state += Step), (ulong)count, out _);

    public void Shuffle<T>(Span<T> items) => Shuffle(items, items.Length);

    /// <summary>Moves a random sample, in random order, to the first <paramref name="count"/> places.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Shuffle<T>(Span<T> items, int count)
    {
        for (var k = 0; k < count; k++)
        {
            var other = k + Below(items.Length - k);
            (items[k], items[other]) = (items[other], items[k]);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

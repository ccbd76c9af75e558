using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Couplings;

/// <summary>
/// Σ|a + t·b| over a long grid of t, in time that hardly depends on the grid's length. A cell is linear in t but for one change of sign,
/// at ε = 1/t = −b/a. So each cell is put once into the bucket between two values of ε, and running sums over the buckets give every total.
/// </summary>
internal sealed unsafe class SignChanges
{
    // Below these, summing at each t in turn is faster.
    private const int FewestSteps = 12;
    private const int FewestCells = 64;

    private const int MostBins = 1 << 16;
    private const int CellsPerMask = 64;

    // Ascending, with the position in the grid of each.
    private readonly double[] _epsilons;
    private readonly int[] _positions;

    // Positive doubles sort as their bits do. The leading bits of a key, bits(ε) − bits(smallest ε), pick a bin that holds at most one
    // value of the grid. Adding the bin's entry carries into those bits just when the key has reached that value, and leaves the bucket.
    private readonly long[] _bins;
    private readonly int _shift;
    private readonly Vector128<double>[] _buckets;

    private SignChanges(double[] epsilons, int[] positions, int shift)
    {
        (_epsilons, _positions, _shift) = (epsilons, positions, shift);
        _buckets = new Vector128<double>[epsilons.Length + 1];
        _bins = new long[(Key(epsilons[^1], epsilons) >> shift) + 1];
        for (int bin = 0, below = 0; bin < _bins.Length; bin++)
        {
            var (key, end) = (Key(epsilons[below], epsilons), (bin + 1L) << shift);
            _bins[bin] = ((long)(below - bin) << shift) + (key < end ? end - key : 0);
            below += key < end ? 1 : 0;
        }
    }

    /// <returns>Null where the grid or the lines are too short to gain, or two steps are too close together for a small table.</returns>
    public static SignChanges? For(double[] steps, int cells)
    {
        if (steps.Length < FewestSteps || cells < FewestCells)
        {
            return null;
        }

        var (epsilons, positions) = (Array.ConvertAll(steps, step => 1 / step), Enumerable.Range(0, steps.Length).ToArray());
        Array.Sort(epsilons, positions);
        var gap = long.MaxValue;
        for (var k = 1; k < epsilons.Length; k++)
        {
            gap = Math.Min(gap, Key(epsilons[k], epsilons) - Key(epsilons[k - 1], epsilons));
        }

        var shift = BitOperations.Log2((ulong)gap);
        return epsilons[0] > 0 && double.IsFinite(epsilons[^1]) && gap > 0 && Key(epsilons[^1], epsilons) >> shift < MostBins
            ? new SignChanges(epsilons, positions, shift)
            : null;
    }

    /// <summary>sums[k] += Σ |a + offset + steps[k]·b| over as many cells as fill whole masks.</summary>
    /// <returns>How many cells that was.</returns>
    public int AddAbsoluteSums(ReadOnlySpan<double> a, double offset, ReadOnlySpan<double> b, Span<double> sums) =>
        Lanes.AreWide ? AddAbsoluteSums<Wide>(a, offset, b, sums) : AddAbsoluteSums<Portable>(a, offset, b, sums);

    [MethodImpl(Kernel.Loop)]
    private int AddAbsoluteSums<T>(ReadOnlySpan<double> a, double offset, ReadOnlySpan<double> b, Span<double> sums)
        where T : unmanaged, ILanes<T>
    {
        _buckets.AsSpan().Clear();
        var (cells, shift) = (a.Length & -CellsPerMask, _shift);
        T smallest = T.Of(_epsilons[0]), largest = T.Of(_epsilons[^1]), signBit = T.Of(-0.0), offsets = T.Of(offset);
        T sizes = default, slopes = default;
        var room = stackalloc double[(3 * CellsPerMask) + 8];
        var block = (double*)(((nint)room + 63) & -64);
        fixed (double* bases = a, gradients = b[..a.Length])
        fixed (long* bins = _bins)
        fixed (Vector128<double>* buckets = _buckets)
        {
            for (nint start = 0; start < cells; start += CellsPerMask)
            {
                // With signs flipped so that a ≥ 0, a cell is a + t·b before it turns and the negative of that after.
                ulong inside = 0;
                for (nint j = 0; j < CellsPerMask; j += T.Count)
                {
                    // The buckets leave the memory bus idle, and the processor's own prefetching stops with it.
                    Packets.Prefetch(gradients + start + j + (4 * CellsPerMask));
                    var cell = *(T*)(bases + start + j) + offsets;
                    var sign = cell & signBit;
                    T size = cell ^ sign, slope = *(T*)(gradients + start + j) ^ sign, turn = slope / (cell | signBit);
                    var turned = T.AtLeast(turn, largest);
                    sizes += size ^ (turned & signBit);
                    slopes += slope ^ (turned & signBit);
                    inside |= T.Signs(T.AtLeast(turn, smallest) ^ turned) << (int)j;
                    *(T*)(block + j) = size;
                    *(T*)(block + CellsPerMask + j) = slope;
                    *(T*)(block + (2 * CellsPerMask) + j) = T.SubtractBits(turn, smallest);
                }

                for (var mask = inside; mask != 0; mask &= mask - 1)
                {
                    var cell = block + ulong.TrailingZeroCount(mask);
                    var key = ((long*)cell)[2 * CellsPerMask];
                    buckets[(key + bins[key >> shift]) >> shift] += Vector128.Create(cell[0], cell[CellsPerMask]);
                }
            }
        }

        var line = Vector128.Create(T.Sum(sizes), T.Sum(slopes));
        for (var k = _epsilons.Length - 1; k >= 0; k--)
        {
            sums[_positions[k]] += line[0] + (line[1] / _epsilons[k]);
            line -= _buckets[k] + _buckets[k];
        }

        return cells;
    }

    private static long Key(double epsilon, double[] epsilons) =>
        BitConverter.DoubleToInt64Bits(epsilon) - BitConverter.DoubleToInt64Bits(epsilons[0]);
}

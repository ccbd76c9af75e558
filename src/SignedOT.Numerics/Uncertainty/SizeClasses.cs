using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Uncertainty;

/// <summary>
/// Ranks a period's cells by what sizes alone would give them. The large ones hold half of that, the middling ones the next 40%, the
/// small ones the next 9.9%, and the least the rest.
/// </summary>
internal sealed class SizeClasses
{
    // Cells are ranked by the leading bits of their share, 64 steps to a doubling, since sorting millions of them would be slow.
    private const int Steps = 64 * 64;

    private static readonly double[] Ends = [0.5, 0.9, 0.999];

    private readonly Weights _bySize;
    private readonly double _scale;
    private readonly byte[] _classes = new byte[Steps];

    /// <param name="free">The period's cells.</param>
    /// <param name="sizes">Rows, then columns. Without them, all cells are alike, and large.</param>
    /// <param name="scratch">Must outlive this.</param>
    /// <param name="cancellation">Stops it.</param>
    public SizeClasses(FreeCells free, double[]? sizes, Scratch scratch, CancellationToken cancellation)
    {
        _bySize = new Reference(null, sizes, null).Raised(free, 1, scratch, cancellation).Weights;
        _scale = 2 / Math.Max(Vectors.Sum(_bySize.Sums()), 1e-300);
        var (mass, row) = (new double[Steps], new double[free.Columns]);
        for (var i = 0; i < free.Rows; i++)
        {
            Shares(i, row);
            Array.ForEach(row, share => mass[Step(share)] += share);
        }

        var before = 0.0;
        for (var step = 0; step < Steps; before += mass[step++])
        {
            _classes[step] = (byte)Ends.Count(end => before >= end);
        }
    }

    public static IReadOnlyList<string> Names { get; } = ["large", "middling", "small", "least"];

    /// <summary>Each cell's position in <see cref="Names"/>, or -1 for one that is not estimated or has an entity of no size.</summary>
    public void Row(int row, Span<int> classes, Span<double> buffer)
    {
        Shares(row, buffer[..classes.Length]);
        for (var j = 0; j < classes.Length; j++)
        {
            classes[j] = buffer[j] > 0 ? _classes[Step(buffer[j])] : -1;
        }
    }

    private static int Step(double share) =>
        (int)Math.Clamp((BitConverter.DoubleToInt64Bits(1) >> 46) - (BitConverter.DoubleToInt64Bits(share) >> 46), 0, Steps - 1);

    private void Shares(int row, Span<double> shares)
    {
        shares.Fill(_scale);
        _bySize.Weigh(row, shares);
    }
}

using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Learning;

/// <summary>Products and inverses of small dense matrices, whose sides are multiples of <see cref="Step"/>.</summary>
internal static unsafe class Blocks
{
    /// <summary>The widest vector, so that rows never have a tail.</summary>
    public const int Step = 8;

    private const int RowsAtOnce = 4;

    public static int Padded(int count) => (count + Step - 1) / Step * Step;

    /// <summary>
    /// C += A·B, for A of <paramref name="rows"/> by <paramref name="depth"/>, and B of that by <paramref name="width"/>.
    /// </summary>
    public static void AddProduct(Block c, Block a, Block b, int rows, int depth, int width)
    {
        for (var i = 0; i < rows; i += RowsAtOnce)
        {
            AddRows(c.At(i, 0), a.At(i, 0).First, a.Stride, 1, b, depth, width, 1);
        }
    }

    /// <summary>
    /// Inverts a positive definite matrix with a diagonal near 1. Eliminating in [A | I] gives [U | U⁻ᵀ] with A = UᵀU, and the inverse is
    /// the second half's transpose times itself.
    /// </summary>
    /// <param name="matrix">A, which becomes its inverse.</param>
    /// <param name="size">Its rows.</param>
    /// <param name="work">As many rows, each twice as long.</param>
    /// <returns>log det A</returns>
    [MethodImpl(Kernel.Loop)]
    public static double Invert(Block matrix, int size, Block work)
    {
        var logDeterminant = 0.0;
        for (var top = 0; top < size; top += RowsAtOnce)
        {
            // Only the columns from the diagonal of the first half to that of the second are not known to be zero.
            var (first, width) = (top / Step * Step, size + Step);
            for (var i = top; i < top + RowsAtOnce; i++)
            {
                matrix.Row(i, size).CopyTo(work.Row(i, size));
                work.At(i, size).Row(0, size).Clear();
                work[i, size + i] = 1;
            }

            AddRows(work.At(top, first), work.At(0, top).First, 1, work.Stride, work.At(0, first), top, width, -1);
            var pivots = 1.0;
            for (var i = top; i < top + RowsAtOnce; i++)
            {
                // A pivot that rounding has eaten is raised, as if the diagonal had a little more on it.
                var pivot = Math.Max(work[i, i], 1e-13);
                var row = work.At(i, first).Row(0, width);
                Vectors.Affine(row, 1 / Math.Sqrt(pivot), row);
                pivots *= pivot;
                for (var below = i + 1; below < top + RowsAtOnce; below++)
                {
                    Vectors.AddScaled(work.At(below, first).Row(0, width), -work[i, below], row);
                }
            }

            logDeterminant += Math.Log(pivots);
        }

        matrix.Row(0, size * matrix.Stride).Clear();
        for (var top = 0; top < size; top += RowsAtOnce)
        {
            var factor = work.At(top, size);
            AddRows(matrix.At(top, 0), factor.At(0, top).First, 1, work.Stride, factor, size - top, Padded(top + RowsAtOnce), 1);
            for (var i = top; i < top + RowsAtOnce; i++)
            {
                for (var j = 0; j < i; j++)
                {
                    matrix[j, i] = matrix[i, j];
                }
            }
        }

        return logDeterminant;
    }

    /// <summary>product = xᵀ·A, for A with a row for each element of x.</summary>
    public static void TransposeTimes(Block a, ReadOnlySpan<double> x, Span<double> product)
    {
        if (Lanes.AreWide)
        {
            TransposeTimes<Wide>(a, x, product);
        }
        else
        {
            TransposeTimes<Portable>(a, x, product);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void TransposeTimes<T>(Block a, ReadOnlySpan<double> x, Span<double> product) where T : unmanaged, ILanes<T>
    {
        var sums = Lanes.Writable<T>(product);
        for (var j = 0; j < sums.Length; j++)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default;
            var cell = a.First + (j * T.Count);
            for (var i = 0; i < x.Length; i += RowsAtOnce, cell += RowsAtOnce * a.Stride)
            {
                s0 = T.MultiplyAdd(T.Of(x[i]), *(T*)cell, s0);
                s1 = T.MultiplyAdd(T.Of(x[i + 1]), *(T*)(cell + a.Stride), s1);
                s2 = T.MultiplyAdd(T.Of(x[i + 2]), *(T*)(cell + (2 * a.Stride)), s2);
                s3 = T.MultiplyAdd(T.Of(x[i + 3]), *(T*)(cell + (3 * a.Stride)), s3);
            }

            sums[j] = s0 + s1 + (s2 + s3);
        }
    }

    private static void AddRows(Block c, double* a, nint across, nint along, Block b, int depth, int width, double sign)
    {
        if (Lanes.AreWide)
        {
            AddRows<Wide>(c, a, across, along, b, depth, width, sign);
        }
        else
        {
            AddRows<Portable>(c, a, across, along, b, depth, width, sign);
        }
    }

    // Four rows of C += sign·A·B, where A's cell (i, k) is a[i·across + k·along]. Eight sums stay in registers for a whole column of B.
    [MethodImpl(Kernel.Loop)]
    private static void AddRows<T>(Block c, double* a, nint across, nint along, Block b, int depth, int width, double sign)
        where T : unmanaged, ILanes<T>
    {
        var down = (nint)b.Stride;
        for (var j = 0; j < width; j += 2 * T.Count)
        {
            // At the widest vectors a row may end after the first of the pair, which is then read twice and stored once.
            nint second = j + T.Count < width ? T.Count : 0;
            T s0 = default, t0 = default, s1 = default, t1 = default, s2 = default, t2 = default, s3 = default, t3 = default;
            double* left = a, lower = a + (2 * across), right = b.First + j;
            for (var k = 0; k < depth; k++, left += along, lower += along, right += down)
            {
                T x = *(T*)right, y = *(T*)(right + second), f = T.Of(*left);
                s0 = T.MultiplyAdd(f, x, s0);
                t0 = T.MultiplyAdd(f, y, t0);
                f = T.Of(left[across]);
                s1 = T.MultiplyAdd(f, x, s1);
                t1 = T.MultiplyAdd(f, y, t1);
                f = T.Of(*lower);
                s2 = T.MultiplyAdd(f, x, s2);
                t2 = T.MultiplyAdd(f, y, t2);
                f = T.Of(lower[across]);
                s3 = T.MultiplyAdd(f, x, s3);
                t3 = T.MultiplyAdd(f, y, t3);
            }

            var signs = T.Of(sign);
            Store(c.At(0, j).First, second, signs, s0, t0);
            Store(c.At(1, j).First, second, signs, s1, t1);
            Store(c.At(2, j).First, second, signs, s2, t2);
            Store(c.At(3, j).First, second, signs, s3, t3);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Store<T>(double* target, nint second, T sign, T x, T y) where T : unmanaged, ILanes<T>
    {
        var later = T.MultiplyAdd(sign, y, *(T*)(target + second));
        *(T*)target = T.MultiplyAdd(sign, x, *(T*)target);
        *(T*)(target + second) = later;
    }
}

/// <summary>Part of a matrix in pinned memory, from one cell to the right and down.</summary>
internal readonly unsafe struct Block(double* first, int stride)
{
    public double* First { get; } = first;

    public int Stride { get; } = stride;

    public ref double this[int row, int column]
    {
        [MethodImpl(Kernel.Inline)]
        get => ref First[((nint)row * Stride) + column];
    }

    public static Block Zeros(int rows, int columns, Scratch scratch)
    {
        var block = new Block(scratch.Pointer<double>(rows * columns), columns);
        block.Row(0, rows * columns).Clear();
        return block;
    }

    /// <summary>With a gap after each row. Rows that are a power of two apart would compete for a few lines of the cache.</summary>
    public static Block Spaced(int rows, int columns, Scratch scratch) => Zeros(rows, columns + Blocks.Step, scratch);

    [MethodImpl(Kernel.Inline)]
    public Block At(int row, int column) => new(First + ((nint)row * Stride) + column, Stride);

    [MethodImpl(Kernel.Inline)]
    public Span<double> Row(int row, int length) => new(First + ((nint)row * Stride), length);
}

using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>A basis with no fast transform, applied as a matrix in O(n²).</summary>
/// <param name="vectors">One basis vector in each row.</param>
internal sealed unsafe class DenseBasis(Matrix vectors) : Basis(vectors.Rows)
{
    private const int RowsAtOnce = 4;

    private readonly Matrix _transposed = Transpose(vectors);

    public override void Forward(Packets signal, Packets modes, Packets work) => Multiply(vectors, signal, modes);

    public override void Inverse(Packets modes, Packets signal, Packets work) => Multiply(_transposed, modes, signal);

    private static void Multiply(Matrix matrix, Packets from, Packets to)
    {
        if (Lanes.AreWide)
        {
            Multiply<Wide>(matrix, from, to);
        }
        else
        {
            Multiply<Portable>(matrix, from, to);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void Multiply<T>(Matrix matrix, Packets from, Packets to) where T : unmanaged, ILanes<T>
    {
        Packet<T>* input = from.As<T>(), output = to.As<T>();
        var last = matrix.Rows - 1;
        for (var i = 0; i <= last; i += RowsAtOnce)
        {
            // Past the end, the last row is simply done again.
            int second = Math.Min(i + 1, last), third = Math.Min(i + 2, last), fourth = Math.Min(i + 3, last);
            fixed (double* a = matrix.Row(i), b = matrix.Row(second), c = matrix.Row(third), d = matrix.Row(fourth))
            {
                Packet<T> sumA = default, sumB = default, sumC = default, sumD = default;
                for (nint k = 0; k <= last; k++)
                {
                    var sample = input[k];
                    sumA = sumA.Plus(T.Of(a[k]), sample);
                    sumB = sumB.Plus(T.Of(b[k]), sample);
                    sumC = sumC.Plus(T.Of(c[k]), sample);
                    sumD = sumD.Plus(T.Of(d[k]), sample);
                }

                (output[i], output[second], output[third], output[fourth]) = (sumA, sumB, sumC, sumD);
            }
        }
    }

    private static Matrix Transpose(Matrix matrix)
    {
        var transposed = new Matrix(matrix.Columns, matrix.Rows);
        for (var i = 0; i < matrix.Rows; i++)
        {
            for (var j = 0; j < matrix.Columns; j++)
            {
                transposed[j, i] = matrix[i, j];
            }
        }

        return transposed;
    }
}

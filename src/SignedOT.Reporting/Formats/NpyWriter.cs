using System.Runtime.InteropServices;
using System.Text;
using SignedOT.Numerics;

namespace SignedOT.Reporting.Formats;

/// <summary>Writes matrices of one shape as a three-dimensional array in NumPy's format, version 1.0. Takes over the stream.</summary>
internal sealed class NpyWriter(Stream stream, int rows, int columns) : IDisposable
{
    private const int HeaderBytes = 128;
    private const int PreambleBytes = 10;

    public long Count { get; private set; }

    public void Add(Matrix matrix)
    {
        stream.Position = HeaderBytes + (Count++ * rows * columns * sizeof(double));
        for (var row = 0; row < rows; row++)
        {
            stream.Write(MemoryMarshal.AsBytes(matrix.Row(row)));
        }
    }

    /// <summary>Writes the header, now that the number of matrices is known.</summary>
    public void Complete()
    {
        var order = BitConverter.IsLittleEndian ? '<' : '>';
        var header = $"{{'descr': '{order}f8', 'fortran_order': False, 'shape': ({Count}, {rows}, {columns}), }}";
        stream.Position = 0;
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, HeaderBytes - PreambleBytes, 0]);
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderBytes - PreambleBytes - 1) + "\n"));
        stream.Flush();
    }

    public void Dispose() => stream.Dispose();
}

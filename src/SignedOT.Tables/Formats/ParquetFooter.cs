using System.Buffers.Binary;

namespace SignedOT.Tables.Formats;

/// <summary>
/// Checks that a Parquet file's footer is well-formed Thrift. Parquet.Net never returns from one that ends in the middle of a value.
/// </summary>
internal ref struct ParquetFooter(ReadOnlySpan<byte> footer)
{
    private const int DeepestNesting = 32;

    private ReadOnlySpan<byte> _rest = footer;

    // The types of Thrift's compact protocol.
    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Struct = 12,
    }

    /// <summary>Throws where the footer is damaged.</summary>
    public static void Check(ReadOnlySpan<byte> file)
    {
        // The file ends with the footer, its length and the four letters that it starts with.
        var length = file.Length >= 12 && file.EndsWith(file[..4]) ? BinaryPrimitives.ReadUInt32LittleEndian(file[^8..]) : long.MaxValue;
        var reader = length <= file.Length - 12 ? new ParquetFooter(file[^((int)length + 8)..^8]) : throw Damaged();
        reader.Skip(Kind.Struct, 0);
    }

    private static InvalidDataException Damaged() => new("Its footer is damaged");

    private void Skip(Kind kind, int depth)
    {
        switch (depth > DeepestNesting ? Kind.Stop : kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                Take(1);
                break;
            case Kind.Short or Kind.Int or Kind.Long:
                Number();
                break;
            case Kind.Double or Kind.Binary:
                Take(kind == Kind.Double ? sizeof(double) : Number());
                break;
            case Kind.List:
                var list = Take(1)[0];
                for (var count = list >> 4 == 15 ? Number() : (ulong)(list >> 4); count > 0; count--)
                {
                    Skip((Kind)(list & 15), depth + 1);
                }

                break;
            case Kind.Struct:
                SkipFields(depth + 1);
                break;
            default:
                throw Damaged();
        }
    }

    private void SkipFields(int depth)
    {
        while (Take(1)[0] is not 0 and var field)
        {
            if (field >> 4 == 0)
            {
                Number();
            }

            // A field that is true or false has its value in its type.
            if ((Kind)(field & 15) is not (Kind.True or Kind.False) and var kind)
            {
                Skip(kind, depth);
            }
        }
    }

    private ulong Number()
    {
        var (number, next) = (0UL, 0x80);
        for (var shift = 0; next >= 0x80; shift += 7)
        {
            next = Take(1)[0];
            number |= (ulong)(next & 0x7F) << shift;
        }

        return number;
    }

    private ReadOnlySpan<byte> Take(ulong count)
    {
        var taken = count <= (ulong)_rest.Length ? _rest[..(int)count] : throw Damaged();
        _rest = _rest[taken.Length..];
        return taken;
    }
}

namespace SignedOT.Tables.Formats;

/// <summary>
/// A file's bytes for a decoder. On a damaged file a decoder may read for ever, in a circle or at the end; this stops it.
/// </summary>
internal sealed class FiniteStream(ArraySegment<byte> bytes) : MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false)
{
    // Far more than any sound file needs. A call counts as a byte, so that empty reads use it up too.
    private long _allowance = (64L * bytes.Count) + (1 << 22);

    public FiniteStream(ReadOnlyMemory<byte> content) : this(TextDecoding.AsSegment(content))
    {
    }

    // MemoryStream sends a subclass's other reads, those of spans and the asynchronous ones, through this.
    public override int Read(byte[] buffer, int offset, int count)
    {
        var read = base.Read(buffer, offset, count);
        Spend(read + 1);
        return read;
    }

    public override int ReadByte()
    {
        Spend(1);
        return base.ReadByte();
    }

    private void Spend(int amount)
    {
        _allowance -= amount;
        if (_allowance < 0)
        {
            throw new InvalidDataException("Its structure never ends");
        }
    }
}

using System.IO.Compression;
using SignedOT.Protocol;

namespace SignedOT.Tables.Formats;

/// <summary>Tells a file's format from its first bytes, because a dataset has no extension and a portal's is often wrong.</summary>
internal static class FileFormats
{
    private const int SniffedBytes = 1 << 16;

    /// <summary>The ways to read the file, likeliest first: one for each separator that it may use, or for each sheet.</summary>
    /// <exception cref="UnreadableFileException">It is damaged, too large, or no table.</exception>
    public static IEnumerable<Grid> Open(ReadOnlyMemory<byte> content, TableSource source, Findings findings)
    {
        content = content.Span is [0x1F, 0x8B, ..] ? Decompress(content) : content;
        var bytes = content.Span;
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return Decode("an Excel workbook", content.Length, () => Workbook.Sheets(content, source.Sheet));
        }

        if (bytes.StartsWith("PAR1"u8))
        {
            return [Decode("a Parquet file", content.Length, () => ParquetFile.Read(content))];
        }

        if (bytes.StartsWith("<stata_dta>"u8) || bytes.StartsWith("RDX"u8) || bytes.StartsWith("X\n\0\0"u8) || bytes.StartsWith("%PDF"u8))
        {
            throw new UnreadableFileException("This is a Stata, R or PDF file. Export the table as CSV, Excel or Parquet.");
        }

        return Delimited(TextDecoding.ToUtf8(content, source.Encoding, source.Name, findings));
    }

    public static void CheckSize(long bytes)
    {
        if (bytes > Limits.FileBytes)
        {
            throw new UnreadableFileException($"Unpacked, the file is larger than {Limits.FileBytes >> 20} MiB, which is the limit.");
        }
    }

    // On damaged input the decoders throw whatever their code happens to run into, so no narrower catch will do.
    // They cannot be cancelled either, so as a last resort one that takes many times too long is left behind on its own thread.
    private static T Decode<T>(string format, int bytes, Func<T> read)
    {
        try
        {
            return Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .WaitAsync(TimeSpan.FromSeconds(30 + (bytes / 20_000.0))).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not UnreadableFileException)
        {
            throw new UnreadableFileException($"The file starts like {format} but cannot be read: {Phrase.Quote(error.Message, 200)}. "
                + "It may be damaged, protected by a password, or use a feature that is not supported. Save it again, or as CSV.");
        }
    }

    private static ReadOnlyMemory<byte> Decompress(ReadOnlyMemory<byte> content) => Decode("a gzip file", content.Length, () =>
    {
        using var gzip = new GZipStream(new FiniteStream(content), CompressionMode.Decompress);
        using var text = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (gzip.Read(buffer) is > 0 and var count)
        {
            CheckSize(text.Length + count);
            text.Write(buffer, 0, count);
        }

        // GZipStream ends quietly on a file that was cut short. A whole one ends with its length, or that of its last member.
        var declared = System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(content.Span[^4..]);
        var severalMembers = content.Span[1..].IndexOf(content.Span[..4]) >= 0;
        return declared == text.Length || (declared < text.Length && severalMembers)
            ? text.GetBuffer().AsMemory(0, (int)text.Length)
            : throw new InvalidDataException("It ends too soon");
    });

    private static IEnumerable<Grid> Delimited(ArraySegment<byte> text)
    {
        if (text.AsSpan().TrimStart((byte)'"') is [_, _, _, _, < 0x80 and not (10 or 13) and var stated, ..] line
            && System.Text.Ascii.EqualsIgnoreCase(line[..4], "sep="u8))
        {
            // The line end stays, so that lines keep their numbers.
            return [new Grid(text[(text.AsSpan().IndexOfAny("\r\n"u8) is >= 0 and var end ? end : text.Count)..], stated)];
        }

        var head = text[..Math.Min(text.Count, Math.Max(SniffedBytes, 4 * text.AsSpan().IndexOfAny("\r\n"u8)))];
        var separators = new List<byte>();
        foreach (var separator in "\t;|,"u8)
        {
            if (head.AsSpan().Contains(separator))
            {
                separators.Add(separator);
            }
        }

        return separators.Count < 2
            ? [new Grid(text, separators.Count == 1 ? separators[0] : (byte)',')]
            : separators.OrderByDescending(separator => Regularity(new Grid(head, separator)))
                .Select(separator => new Grid(text, separator));
    }

    // How many rows share one width. Commas count for less, because decimal commas line up too.
    private static double Regularity(Grid head) => (head.Separator == ',' ? 0.7 : 1) * Enumerable.Range(0, head.Rows)
        .Select(head.Width).Where(width => width > 1).CountBy(width => width).Select(group => group.Value).DefaultIfEmpty().Max();
}

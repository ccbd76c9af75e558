using SignedOT.Protocol;

namespace SignedOT.Tables.Formats;

/// <summary>Tells a file's format from its first bytes, because a dataset has no extension and a portal's is often wrong.</summary>
internal static class FileFormats
{
    private const int SniffedBytes = 1 << 16;

    /// <summary>The file itself, or its sheets, or the members of an archive and their sheets.</summary>
    /// <exception cref="UnreadableFileException">It is damaged, too large, or no table.</exception>
    public static List<Part> Open(TableFile file, TableSource source, Allowance allowance) =>
        Open(file, source, allowance, isMember: false);

    private static List<Part> Open(TableFile file, TableSource source, Allowance allowance, bool isMember)
    {
        var content = file.Content.Span is [0x1F, 0x8B, ..]
            ? Decode("a gzip file", file.Content.Length, () => Archives.Gunzip(file.Content, allowance))
            : file.Content;
        var bytes = content.Span;
        var isZip = bytes is [(byte)'P', (byte)'K', 3, 4, ..];
        if (isZip && !Decode("a workbook or a zip archive", content.Length, () => Archives.IsWorkbook(content)))
        {
            return isMember
                ? throw new UnreadableFileException("This is an archive within an archive. Unpack the outer one.")
                : [.. Decode("a zip archive", content.Length, () => Archives.Unzip(content, source.Member, allowance))
                    .SelectMany(member => OpenMember(new TableFile($"{file.Name}/{member.Name}", member.Content), source, allowance)
                        .Select(part => part with { Member = member.Name }))];
        }

        if (isZip || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return Decode("an Excel workbook", content.Length, () => Workbook.Sheets(content, source.Sheet, allowance));
        }

        if (bytes.StartsWith("PAR1"u8))
        {
            var grid = Decode("a Parquet file", content.Length, () => ParquetFile.Read(content, allowance));
            return [new Part(_ => [grid])];
        }

        if (bytes.StartsWith("<stata_dta>"u8) || bytes.StartsWith("RDX"u8) || bytes.StartsWith("X\n\0\0"u8) || bytes.StartsWith("%PDF"u8))
        {
            throw new UnreadableFileException("This is a Stata, R or PDF file. Export the table as CSV, Excel or Parquet.");
        }

        return [new Part(findings => Delimited(TextDecoding.ToUtf8(content, source.Encoding, file.Name, findings)))];
    }

    // An archive may hold a manual beside its table, so a member that cannot be read matters only if it is wanted.
    private static List<Part> OpenMember(TableFile member, TableSource source, Allowance allowance)
    {
        try
        {
            return Open(member, source, allowance, isMember: true);
        }
        catch (UnreadableFileException error) when (!error.IsOverLimit)
        {
            return [new Part(_ => throw error)];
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

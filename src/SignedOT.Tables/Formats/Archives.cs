using System.Buffers.Binary;
using System.IO.Compression;
using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Formats;

/// <summary>gzip and zip. What is too large is refused before memory is spent on it.</summary>
internal static class Archives
{
    private const int MostUnmeasured = 64 << 20;

    public static ReadOnlyMemory<byte> Gunzip(ReadOnlyMemory<byte> content, Allowance allowance)
    {
        // A whole file ends with its length, or that of its last member. Only unpacking shows whether that is so.
        var declared = BinaryPrimitives.ReadUInt32LittleEndian(content.Span[^4..]);
        var text = LargeArrays.Allocate<byte>(declared <= MostUnmeasured ? (int)declared : 0);
        var length = Inflate(content, text, allowance);
        var severalMembers = declared < length && content.Span[1..].IndexOf(content.Span[..3]) >= 0;
        if (declared != length && !severalMembers)
        {
            throw new InvalidDataException("It ends too soon");
        }

        if (length > text.Length)
        {
            Inflate(content, text = LargeArrays.Allocate<byte>((int)length), allowance);
        }

        allowance.Spend(length);
        return text;
    }

    public static bool IsWorkbook(ReadOnlyMemory<byte> content)
    {
        using var archive = new ZipArchive(new FiniteStream(content));
        if (archive.GetEntry("content.xml") is not null && archive.GetEntry("mimetype") is not null)
        {
            throw new UnreadableFileException("This is an OpenDocument file. Save the table as xlsx or CSV.");
        }

        return archive.GetEntry("[Content_Types].xml") is not null
            || archive.Entries.Any(entry => entry.Name.ToUpperInvariant() is "WORKBOOK.XML" or "WORKBOOK.BIN");
    }

    /// <returns>The files that a name or a pattern picks, or else all of them, by name.</returns>
    public static List<TableFile> Unzip(ReadOnlyMemory<byte> content, string? wanted, Allowance allowance)
    {
        using var archive = new ZipArchive(new FiniteStream(content));
        var all = archive.Entries.Where(entry => entry.Name is [not '.', ..] && !entry.FullName.Contains("__MACOSX/"))
            .OrderBy(entry => entry.FullName, StringComparer.Ordinal).ToList();
        var entries = all.FindAll(entry => wanted is null || Label.FitsPattern(entry.FullName, wanted)
            || Label.FitsPattern(entry.Name, wanted));
        if (entries.Count == 0 && wanted is not null)
        {
            throw new UnreadableFileException(
                $"There is no member {Phrase.Quote(wanted)}. The archive has {Phrase.Labels(all.Select(entry => entry.FullName), 20)}.");
        }

        if (entries.Count > Limits.InputFiles)
        {
            throw new UnreadableFileException(
                $"The archive has more than {Phrase.Whole(Limits.InputFiles)} files, which is the limit. Pick some with 'member'.");
        }

        // No entry gives more than its stated length.
        allowance.Spend(entries.Sum(entry => entry.Length));
        var members = entries.ConvertAll(entry =>
        {
            using var stream = entry.IsEncrypted ? throw new InvalidDataException("It is encrypted") : entry.Open();
            var bytes = LargeArrays.Allocate<byte>((int)entry.Length);
            stream.ReadExactly(bytes);
            return new TableFile(string.Concat(entry.FullName.Where(letter => !char.IsControl(letter))), bytes);
        });
        return [.. members.GroupBy(member => member.Name).Select(Only)];
    }

    // Adding a file to an archive again may leave the old one in it, and programs differ in which they unpack.
    private static TableFile Only(IGrouping<string, TableFile> namesakes) =>
        namesakes.Skip(1).All(member => member.Content.Span.SequenceEqual(namesakes.First().Content.Span))
            ? namesakes.First()
            : throw new UnreadableFileException($"The archive has {namesakes.Count()} members named {Phrase.Quote(namesakes.Key)}, and "
                + "they differ. Pack it again with one of them, or pick other members with 'member'.");

    /// <returns>The whole length, of which only what fits is kept.</returns>
    private static long Inflate(ReadOnlyMemory<byte> content, byte[] text, Allowance allowance)
    {
        using var gzip = new GZipStream(new FiniteStream(content), CompressionMode.Decompress);
        long length = gzip.ReadAtLeast(text, text.Length, throwOnEndOfStream: false);
        var spill = new byte[1 << 17];
        while (gzip.Read(spill) is > 0 and var count)
        {
            allowance.Expect(length += count);
        }

        return length;
    }
}

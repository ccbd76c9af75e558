using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace SignedOT.Tables.Formats;

/// <summary>
/// Respells what is valid in an xlsx file but beyond ExcelDataReader: the names of Strict Open XML, <c>date1904="true"</c>, which it takes
/// for false, and a column without a width. All of these come before a part's data.
/// </summary>
internal static partial class OpenXml
{
    private const int LongestHead = 2 << 20;

    /// <returns>The file itself, where it needs nothing.</returns>
    public static ReadOnlyMemory<byte> Plain(ReadOnlyMemory<byte> content, Allowance allowance)
    {
        using var archive = new ZipArchive(new FiniteStream(content));
        allowance.Spend(archive.Entries.Sum(entry => entry.Length));
        var parts = archive.Entries.Where(entry => Path.GetExtension(entry.Name).ToUpperInvariant() is ".XML" or ".RELS").ToHashSet();
        if (!parts.Any(entry => Head(entry) is var head && Respelt(head) != head))
        {
            return content;
        }

        using var packed = new MemoryStream();
        using (var copy = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in archive.Entries)
            {
                var head = parts.Contains(entry) ? Head(entry) : "";
                using var from = entry.Open();
                using var to = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                from.ReadExactly(new byte[head.Length]);
                to.Write(Encoding.Latin1.GetBytes(Respelt(head)));
                from.CopyTo(to);
            }
        }

        return packed.ToArray();
    }

    // Latin-1 gives each byte back as it was.
    private static string Head(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var bytes = new byte[Math.Min(entry.Length, LongestHead)];
        var text = Encoding.Latin1.GetString(bytes, 0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        return StartOfData().Match(text) is { Success: true } data ? text[..data.Index] : text;
    }

    private static string Respelt(string head) => WidthlessColumn().Replace(
        From1904().Replace(StrictName().Replace(head, "http://schemas.openxmlformats.org/$1/2006/$2"), "date1904=\"1\""), "");

    [GeneratedRegex(@"<(\w{1,20}:)?(sheetData|si)[\s/>]")]
    private static partial Regex StartOfData();

    [GeneratedRegex(@"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/(main|relationships)")]
    private static partial Regex StrictName();

    [GeneratedRegex("""date1904\s*=\s*["']\s*(true|on)\s*["']""", RegexOptions.IgnoreCase)]
    private static partial Regex From1904();

    [GeneratedRegex(@"<(\w{1,20}:)?col(?![^<>]*\swidth\s*=)\s[^<>]*(/>|>\s*</(\w{1,20}:)?col>)")]
    private static partial Regex WidthlessColumn();
}

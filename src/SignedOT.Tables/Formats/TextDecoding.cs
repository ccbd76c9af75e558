using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using SignedOT.Protocol;

namespace SignedOT.Tables.Formats;

/// <summary>Turns the bytes of a text file into UTF-8.</summary>
internal static class TextDecoding
{
    private const string Remedy =
        "Save it as UTF-8, or give a table's code page under data, such as 'encoding: gbk' or 'encoding: windows-1251'.";

    /// <returns>The encoding with that name or code page number, which throws on bytes that it does not define; or null.</returns>
    public static Encoding? Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(digits, CultureInfo.InvariantCulture, out var page) && page > 0
                ? Encoding.GetEncoding(page, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// A byte-order mark decides, then being valid UTF-8, then <paramref name="codePage"/>. Windows-1252 is the last resort.
    /// </summary>
    /// <exception cref="UnreadableFileException">The bytes fit none of these.</exception>
    public static ArraySegment<byte> ToUtf8(ReadOnlyMemory<byte> content, string? codePage, string file, Findings findings)
    {
        var bytes = content.Span;
        if (WideEncoding(bytes) is { } wide)
        {
            return Transcode(bytes.StartsWith(wide.Preamble) ? bytes[wide.Preamble.Length..] : bytes, wide);
        }

        var unmarked = content;
        while (unmarked.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            unmarked = unmarked[Encoding.UTF8.Preamble.Length..];
        }

        if (Utf8.IsValid(unmarked.Span))
        {
            return AsSegment(unmarked);
        }

        var marked = unmarked.Length < content.Length;
        if (!marked && codePage is not null && Find(codePage) is { } named)
        {
            return Transcode(bytes, named);
        }

        var (firstInvalid, western) = Inspect(unmarked.Span);
        var line = LineAt(unmarked.Span, firstInvalid);
        if (marked || !western)
        {
            throw new UnreadableFileException(
                $"The file is not UTF-8 (byte 0x{unmarked.Span[firstInvalid]:X2}), and its encoding cannot be told. {Remedy}", line);
        }

        var windows = Find("1252")!;
        var cellEdges = SearchValues.Create(",;\t\r\n\""u8);
        var start = bytes[..firstInvalid].LastIndexOfAny(cellEdges) + 1;
        var word = bytes[start..].IndexOfAny(cellEdges) is >= 0 and var length ? bytes.Slice(start, length) : bytes[start..];
        findings.Warning($"{file} is not UTF-8, and was read as Windows-1252: line {line} has {Phrase.Quote(windows.GetString(word))}. "
            + "If that is wrong, give the code page under data, such as 'encoding: windows-1250'.");
        return Transcode(bytes, windows);
    }

    public static ArraySegment<byte> AsSegment(ReadOnlyMemory<byte> content) =>
        MemoryMarshal.TryGetArray(content, out var segment) ? segment : content.ToArray();

    public static int LineAt(ReadOnlySpan<byte> text, int offset) =>
        1 + text[..offset].Count((byte)'\n') + text[..offset].Count((byte)'\r') - text[..offset].Count("\r\n"u8);

    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
        _ => null,
    };

    private static byte[] Transcode(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        try
        {
            var letters = new char[encoding.GetCharCount(bytes)];
            encoding.GetChars(bytes, letters);
            return Encoding.UTF8.GetBytes(letters);
        }
        catch (DecoderFallbackException)
        {
            throw new UnreadableFileException($"The file is not valid {encoding.WebName}. It may be cut short. {Remedy}");
        }
    }

    // Western text has its accents one or two at a time, no UTF-8 among them, and none of the five bytes that Windows-1252 leaves out.
    private static (int FirstInvalid, bool Western) Inspect(ReadOnlySpan<byte> bytes)
    {
        var (firstInvalid, western) = (-1, true);
        for (var at = 0; (western || firstInvalid < 0) && bytes[at..].IndexOfAnyInRange((byte)0x80, (byte)0xFF) is >= 0 and var skip;)
        {
            at += skip;
            var valid = Rune.DecodeFromUtf8(bytes[at..], out _, out var length) == OperationStatus.Done;
            firstInvalid = firstInvalid < 0 && !valid ? at : firstInvalid;
            western &= !valid && bytes[at..] is not ([0x81 or 0x8D or 0x8F or 0x90 or 0x9D, ..] or [_, > 0x7F, > 0x7F, ..]);
            at += valid ? length : 1;
        }

        return (firstInvalid, western);
    }
}

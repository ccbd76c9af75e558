using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using Parquet;
using Parquet.Schema;
using SignedOT.Tables.Formats;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>Writes tables as other programs do.</summary>
internal static class SavedAs
{
    public static byte[] Text(string text, string encoding, bool marked = false)
    {
        var coding = TextDecoding.Find(encoding) ?? Encoding.UTF8;
        return coding.GetBytes((marked ? "\uFEFF" : "") + text);
    }

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] members)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in members)
            {
                using var stream = archive.CreateEntry(name).Open();
                stream.Write(content);
            }
        }

        return packed.ToArray();
    }

    /// <summary>A workbook with the text of each of its parts changed.</summary>
    public static byte[] Rewritten(byte[] workbook, Func<string, string> change)
    {
        using var archive = new ZipArchive(new MemoryStream(workbook));
        return Zip([.. archive.Entries.Select(
            entry => (entry.FullName, Encoding.UTF8.GetBytes(change(new StreamReader(entry.Open()).ReadToEnd()))))]);
    }

    public static byte[] Xlsx(params (string Name, IEnumerable<object?[]> Rows)[] sheets) => Xlsx(book =>
    {
        foreach (var (name, rows) in sheets)
        {
            book.AddWorksheet(name).Cell(2, 2).InsertData(rows);
        }
    });

    public static byte[] Xlsx(Action<XLWorkbook> fill)
    {
        using var book = new XLWorkbook();
        using var stream = new MemoryStream();
        fill(book);
        book.SaveAs(stream);
        return stream.ToArray();
    }

    /// <param name="rows">The header, then the rows. A column has the type of its first value.</param>
    public static async Task<byte[]> ParquetAsync(IReadOnlyList<object?[]> rows)
    {
        var fields = rows[0].Select((name, column) => new DataField($"{name}", rows[1][column]!.GetType(), isNullable: true)).ToArray();
        using var stream = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream))
        {
            foreach (var chunk in rows.Skip(1).Chunk(3))
            {
                using var group = writer.CreateRowGroup();
                foreach (var (column, field) in fields.Index())
                {
                    var values = chunk.Select(row => row[column]);
                    await (rows[1][column] switch
                    {
                        double => group.WriteAsync<double>(field, values.Cast<double?>().ToArray().AsMemory()),
                        int => group.WriteAsync<int>(field, values.Cast<int?>().ToArray().AsMemory()),
                        DateTime => group.WriteAsync<DateTime>(field, values.Cast<DateTime?>().ToArray().AsMemory()),
                        _ => group.WriteAsync(field, values.Cast<string>().ToArray()),
                    });
                }
            }
        }

        return stream.ToArray();
    }
}

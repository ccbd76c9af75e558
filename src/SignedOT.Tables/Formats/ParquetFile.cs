using Parquet;
using Parquet.File.Values.Primitives;
using Parquet.Schema;
using SignedOT.Protocol;

namespace SignedOT.Tables.Formats;

/// <summary>Parquet's flat columns. The column names are line 1, as they would be in a CSV file.</summary>
internal static class ParquetFile
{
    public static Grid Read(ReadOnlyMemory<byte> content, Allowance allowance)
    {
        ParquetFooter.Check(content.Span);

        // The stream is in memory, so nothing here ever waits.
        return ReadAsync(content, allowance).GetAwaiter().GetResult();
    }

    private static async Task<Grid> ReadAsync(ReadOnlyMemory<byte> content, Allowance allowance)
    {
        await using var reader = await ParquetReader.CreateAsync(new FiniteStream(content)).ConfigureAwait(false);
        var meanings = reader.Metadata!.Schema
            .Select(column => (Column: column, IsUtc: ParquetColumn.IsUtc(column), Convert: ParquetColumn.Unwrap(column)))
            .ToDictionary(meaning => meaning.Column);
        var fields = reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToList();
        var converters = fields.ConvertAll(field => meanings[field.SchemaElement!].Convert);
        var cells = new TypedCells(allowance);
        fields.ForEach(field => cells.Add(field.Name));
        cells.EndRow();
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            Allowance.Check(Math.Max(group.RowGroup.TotalByteSize, checked(group.RowCount * sizeof(double) * fields.Count)));
            var columns = new List<Array>();
            foreach (var field in fields)
            {
                columns.Add(await ReadColumnAsync(group, field).ConfigureAwait(false));
            }

            for (var row = 0; row < group.RowCount; row++)
            {
                for (var column = 0; column < columns.Count; column++)
                {
                    cells.Add((columns[column].GetValue(row), converters[column]) switch
                    {
                        (byte[] bytes, _) => System.Text.Encoding.UTF8.GetString(bytes),
                        (int number, { } convert) => convert(number),
                        (long number, { } convert) => convert(number),
                        var (value, _) => value,
                    });
                }

                cells.EndRow();
            }
        }

        var grid = cells.ToGrid();
        foreach (var field in fields.Where(field => meanings[field.SchemaElement!].IsUtc))
        {
            grid.UtcColumns[field.Name] = ParquetColumn.Zone(reader.CustomMetadata, field.Name);
        }

        return grid;
    }

    private static async Task<Array> ReadColumnAsync(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory()).ConfigureAwait(false);
            return texts;
        }

        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
        {
            var blobs = new byte[]?[group.RowCount];
            await group.ReadAsync(field, blobs.AsMemory()).ConfigureAwait(false);
            return blobs;
        }

        // Listed, because the native program cannot make code for a type as it runs. Narrower integers are unwrapped by now.
        return await (Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Boolean => ReadValuesAsync<bool>(group, field),
            TypeCode.Int32 => ReadValuesAsync<int>(group, field),
            TypeCode.Int64 => ReadValuesAsync<long>(group, field),
            TypeCode.Single => ReadValuesAsync<float>(group, field),
            TypeCode.Double => ReadValuesAsync<double>(group, field),
            TypeCode.Decimal => ReadValuesAsync<decimal>(group, field),
            TypeCode.DateTime => ReadValuesAsync<DateTime>(group, field),
            _ when field.ClrType == typeof(Guid) => ReadValuesAsync<Guid>(group, field),
            _ when field.ClrType == typeof(Interval) => ReadValuesAsync<Interval>(group, field),
            _ => throw new UnreadableFileException(
                $"The column {Phrase.Quote(field.Name)} is of type {field.ClrType.Name}, which cannot be read. Save the file without it."),
        }).ConfigureAwait(false);
    }

    private static async Task<Array> ReadValuesAsync<T>(ParquetRowGroupReader group, DataField field) where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory()).ConfigureAwait(false);
            return optional;
        }

        var values = new T[group.RowCount];
        await group.ReadAsync(field, values.AsMemory()).ConfigureAwait(false);
        return values;
    }
}

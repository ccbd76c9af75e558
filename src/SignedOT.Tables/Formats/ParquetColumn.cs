using System.Text.Json;
using Parquet.Meta;
using Type = Parquet.Meta.Type;

namespace SignedOT.Tables.Formats;

/// <summary>
/// What a Parquet column's whole numbers stand for. Parquet.Net reads the delta encoding only into plain integers, so dates, times and
/// decimals are read as those and converted here.
/// </summary>
internal static class ParquetColumn
{
    /// <summary>Takes the meaning off a column of the schema.</summary>
    /// <returns>What turns a stored number into its value, or null where the column is left as it was.</returns>
    public static Func<long, object>? Unwrap(SchemaElement column)
    {
        var (logical, converted) = (column.LogicalType, column.ConvertedType);
        Func<long, object>? convert = column switch
        {
            { Type: not (Type.INT32 or Type.INT64) } => null,
            _ when logical?.DATE is not null || converted == ConvertedType.DATE => days => Time(days * (decimal)TimeSpan.TicksPerDay),
            _ when logical?.TIMESTAMP?.Unit.NANOS is not null => nanoseconds => Time(nanoseconds / 100),
            _ when logical?.TIMESTAMP?.Unit.MICROS is not null || converted == ConvertedType.TIMESTAMP_MICROS => time => Time(time * 10m),
            _ when logical?.TIMESTAMP is not null || converted == ConvertedType.TIMESTAMP_MILLIS => time => Time(time * 10_000m),
            _ when logical?.DECIMAL is not null || converted == ConvertedType.DECIMAL =>
                digits => digits * new decimal(1, 0, 0, false, checked((byte)(logical?.DECIMAL?.Scale ?? column.Scale ?? 0))),
            _ when logical?.INTEGER?.IsSigned == false || converted is >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64 =>
                number => column.Type == Type.INT32 ? (uint)number : (ulong)number,
            _ when logical?.INTEGER is not null || logical?.TIME is not null || converted is not null => number => number,
            _ => null,
        };
        if (convert is not null)
        {
            (column.LogicalType, column.ConvertedType) = (null, null);
        }

        return convert;
    }

    /// <summary>Its times are moments in UTC, and not what a clock on the wall showed.</summary>
    public static bool IsUtc(SchemaElement column) => column.LogicalType?.TIMESTAMP?.IsAdjustedToUTC
        ?? (column.Type == Type.INT96 || column.ConvertedType is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS);

    /// <returns>The time zone that pandas noted for a column, or null.</returns>
    public static string? Zone(IReadOnlyDictionary<string, string> metadata, string column)
    {
        try
        {
            using var notes = JsonDocument.Parse(metadata.GetValueOrDefault("pandas", "{}"));
            return notes.RootElement.GetProperty("columns").EnumerateArray()
                .Where(own => own.GetProperty("name").ToString() == column)
                .Select(own => own.GetProperty("metadata").GetProperty("timezone").GetString()).FirstOrDefault();
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    // Databases write infinity as the largest number.
    private static object Time(decimal ticks) => ticks + DateTime.UnixEpoch.Ticks is >= 0 and var all && all <= DateTime.MaxValue.Ticks
        ? new DateTime((long)all)
        : "infinity";
}

using System.Runtime.InteropServices;
using System.Text.Json;

namespace SignedOT.Reporting;

/// <summary>Arrays as JSON properties. JSON has no NaN or infinity, so they become null.</summary>
internal static class JsonWriting
{
    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts) =>
        json.WriteArray(name, texts, json.WriteStringValue);

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double number)
    {
        json.WritePropertyName(name);
        json.WriteFinite(number);
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> numbers) =>
        json.WriteArray(name, numbers, json.WriteFinite);

    public static void WriteRows(this Utf8JsonWriter json, string name, IEnumerable<IEnumerable<double>> rows) =>
        json.WriteArray(name, rows, row => json.WriteItems(row, json.WriteFinite));

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties) =>
        json.WriteArray(name, items, item =>
        {
            json.WriteStartObject();
            writeProperties(item);
            json.WriteEndObject();
        });

    public static void WritePacked(this Utf8JsonWriter json, string name, double[] numbers)
    {
        json.WriteStartObject(name);
        json.WritePacked(numbers);
        json.WriteEndObject();
    }

    /// <summary>The largest, and each one's share of it in single precision, which no unit of currency overflows.</summary>
    public static void WritePacked(this Utf8JsonWriter json, double[] numbers)
    {
        var largest = 0.0;
        foreach (var number in numbers)
        {
            largest = double.IsFinite(number) ? Math.Max(largest, Math.Abs(number)) : largest;
        }

        json.WriteNumber("largest", largest);
        var shares = Array.ConvertAll(numbers, number => number == 0 ? 0 : (float)(number / largest));
        json.WriteBase64String("shares", MemoryMarshal.AsBytes<float>(shares));
    }

    private static void WriteFinite(this Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WritePropertyName(name);
        json.WriteItems(items, write);
    }

    private static void WriteItems<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}

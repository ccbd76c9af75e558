using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Settings;

/// <summary>
/// One mapping of the study file, as it is read. The keys that are asked for are the known ones, and the answers, defaults included,
/// make up the resolved study. A bad value is a problem, and reads as the default.
/// </summary>
internal sealed class Section
{
    private readonly Dictionary<string, (YamlValue Key, YamlValue Value)> _entries = [];
    private readonly List<string> _known = [];
    private readonly OrderedDictionary<string, object> _resolved = [];

    /// <param name="value">The mapping. Null or nothing is an empty one.</param>
    /// <param name="path">Such as <c>sweep.epsilon</c>. Empty for the whole file.</param>
    /// <param name="place">Where to point when a key is missing.</param>
    /// <param name="findings">Gets the problems.</param>
    public Section(YamlValue? value, string path, Place place, Findings findings)
    {
        (Path, Place, Findings) = (path, place, findings);
        if (value is { IsNull: false, Entries: null })
        {
            findings.Problem(value.Place, $"{Title} must be a mapping, with lines like 'key: value', not {value.Shown}.");
        }

        foreach (var entry in value?.Entries ?? [])
        {
            if (!_entries.TryAdd(entry.Key.Text ?? "", entry))
            {
                findings.Problem(
                    entry.Key.Place, $"{entry.Key.Shown} is also on line {_entries[entry.Key.Text ?? ""].Key.Place.Line}. Keep one.");
            }
        }
    }

    public string Path { get; }

    public Place Place { get; }

    public Findings Findings { get; }

    /// <summary>The keys that the user wrote.</summary>
    public IEnumerable<string> Keys => _entries.Keys;

    private string Title => Path == "" ? "The study" : Path;

    public string PathOf(string key) => Path == "" ? key : $"{Path}.{key}";

    public Place PlaceOf(string key) => _entries.TryGetValue(key, out var entry) ? entry.Key.Place : Place;

    public bool Has(string key) => _entries.TryGetValue(key, out var entry) && !entry.Value.IsNull;

    /// <summary>Makes a key known, and gives its value. The caller records what it resolves to.</summary>
    public YamlValue? Take(string key)
    {
        _known.Add(key);
        return Has(key) ? _entries[key].Value : null;
    }

    /// <summary>A list's items, or a lone value as a list of one.</summary>
    public IReadOnlyList<YamlValue>? TakeList(string key) => Take(key) is { } value ? value.Items ?? [value] : null;

    public T Record<T>(string key, T value)
    {
        if (value is not null)
        {
            _resolved[key] = value;
        }

        return value;
    }

    public void Problem(string key, string message) => Findings.Problem(PlaceOf(key), $"{PathOf(key)} {message}");

    public void Require(string key, string advice)
    {
        if (!Has(key))
        {
            Problem(key, $"is missing. {advice}");
        }
    }

    public Section Child(string key) => Record(key, Open(Take(key), key));

    /// <summary>A mapping that is the value of <paramref name="key"/>, or an item of that value.</summary>
    public Section Open(YamlValue? value, string key) => new(value, PathOf(key), value?.Place ?? PlaceOf(key), Findings);

    public string? Text(string key, string? fallback = null) =>
        Record(key, Take(key) is { } value ? AsText(value, key) ?? fallback : fallback);

    public List<string>? Texts(string key) => Record(key, TakeList(key)?.Select(item => AsText(item, key) ?? "").ToList());

    public double? Number(string key, double? fallback, NumberRange range) =>
        Record(key, Take(key) is { } value ? AsNumber(value, key, range) ?? fallback : fallback);

    public int? Whole(string key, int? fallback, int least, int most) => (int?)Number(key, fallback, NumberRange.Whole(least, most));

    /// <returns>Null where the key is not there, or after a problem.</returns>
    public List<double>? Numbers(string key, NumberRange range) =>
        TakeList(key)?.Select(item => AsNumber(item, key, range)).ToList() is { } numbers && !numbers.Contains(null)
            ? Record(key, numbers.ConvertAll(number => number ?? 0))
            : null;

    public bool Flag(string key, bool fallback) =>
        Record(key, Take(key) is not { } value ? fallback : value.Text?.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "ON" => true,
            "FALSE" or "NO" or "OFF" => false,
            _ => Refuse(value, key, "true or false", fallback),
        });

    /// <summary>One of some words. Case does not matter.</summary>
    /// <returns>The word's position, or <paramref name="fallback"/>.</returns>
    public int Choice(string key, int fallback, params string[] words) => Choice(Take(key), key, fallback, words);

    public int Choice(YamlValue? value, string key, int fallback, string[] words)
    {
        var typed = value?.Text?.Trim().Replace('_', '-');
        var index = value is null ? fallback : Array.FindIndex(words, word => word.Equals(typed, StringComparison.OrdinalIgnoreCase));
        if (value is not null && index < 0)
        {
            Findings.Problem(
                value.Place, $"{PathOf(key)} must be {Phrase.Either(words)}, not {value.Shown}.{Phrase.Suggestion(typed ?? "", words)}");
            index = fallback;
        }

        Record(key, words.ElementAtOrDefault(index));
        return index;
    }

    /// <summary>Refuses every key that nobody asked for.</summary>
    public void Close()
    {
        foreach (var (key, entry) in _entries.Where(entry => !_known.Contains(entry.Key)))
        {
            var advice = key.Contains(':') ? " Put a space after the colon." : Phrase.Suggestion(key, _known);
            Findings.Problem(entry.Key.Place, $"{Title} has no key {Phrase.Quote(key)}.{advice} The keys here are "
                + $"{string.Join(", ", _known.Distinct())}.");
        }
    }

    public string ToJson()
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(writer, this);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public string? AsText(YamlValue value, string key) =>
        value.Text is { } text ? Label.Clean(text) : Refuse<string?>(value, key, "text", null);

    private static void Write(Utf8JsonWriter writer, object value)
    {
        switch (value)
        {
            case Section section:
                writer.WriteStartObject();
                foreach (var (key, entry) in section._resolved.Where(entry => entry.Value is not Section { _resolved.Count: 0 }))
                {
                    writer.WritePropertyName(key);
                    Write(writer, entry);
                }

                writer.WriteEndObject();
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case System.Collections.IEnumerable items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                writer.WriteNumberValue((double)value);
                break;
        }
    }

    private double? AsNumber(YamlValue value, string key, NumberRange range) =>
        double.TryParse(value.Text?.Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture,
            out var number)
            && double.IsFinite(number) && range.Holds(number)
            ? number
            : Refuse<double?>(value, key, range.Description + (value.Text?.Contains(',') == true ? ", written like 1234.5" : ""), null);

    private T Refuse<T>(YamlValue value, string key, string expected, T fallback)
    {
        Findings.Problem(value.Place, $"{PathOf(key)} must be {expected}, not {value.Shown}.");
        return fallback;
    }
}

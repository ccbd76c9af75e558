using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>The study's <c>sweep</c>.</summary>
internal sealed class SweepSettings
{
    private const int MostItems = 1000;

    public SweepSettings(Section sweep, TableKeys tables)
    {
        Generators = ReadList(
            sweep, "generators", value => GeneratorSettings.Read(value, sweep, "generators", tables), item => (item.Name, item.Place));
        References = ReadList(sweep, "references", value => ReferenceSettings.Read(value, sweep, tables), item => (item.Name, item.Place));
        Epsilons = sweep.Take("epsilon")?.Entries is null ? ListedEpsilons(sweep) : SpacedEpsilons(sweep.Child("epsilon"));
        if (Epsilons.CountBy(epsilon => epsilon).FirstOrDefault(group => group.Value > 1) is { Value: > 1 } twice)
        {
            sweep.Problem("epsilon", $"has {Phrase.Number(twice.Key)} more than once.");
        }

        RelativeEpsilon = sweep.Choice("epsilon_scale", 0, "absolute", "relative") == 1;
        sweep.Close();
    }

    public IReadOnlyList<GeneratorSettings> Generators { get; }

    public IReadOnlyList<ReferenceSettings> References { get; }

    public IReadOnlyList<double> Epsilons { get; }

    public bool RelativeEpsilon { get; }

    private static List<T> ReadList<T>(Section sweep, string key, Func<YamlValue?, (T? Settings, Section Resolved)> read,
        Func<T, (string Name, Place Place)> identify)
        where T : class
    {
        List<YamlValue?> values = sweep.TakeList(key) is { } listed ? [.. listed] : [null];
        if (values.Count is 0 or > MostItems)
        {
            sweep.Problem(key, $"must have from 1 to {Phrase.Whole(MostItems)} items.");
            return [];
        }

        var items = values.Select(read).ToList();
        sweep.Record(key, items.ConvertAll(item => item.Resolved));
        var settings = items.Select(item => item.Settings).OfType<T>().ToList();
        var names = new HashSet<string>();
        foreach (var (name, place) in settings.Select(identify).Where(item => !names.Add(item.Name)))
        {
            sweep.Findings.Problem(
                place, $"Two {key} are called {Phrase.Quote(name)}. Give each its own 'name', by which the results know it.");
        }

        return settings;
    }

    private static List<double> ListedEpsilons(Section sweep)
    {
        var epsilons = sweep.Numbers("epsilon", NumberRange.Positive) ?? sweep.Record<List<double>>("epsilon", [1]);
        if (epsilons.Count is 0 or > Limits.Epsilons)
        {
            sweep.Problem("epsilon", $"must have from 1 to {Phrase.Whole(Limits.Epsilons)} values.");
        }

        return epsilons;
    }

    private static List<double> SpacedEpsilons(Section range)
    {
        Array.ForEach(["from", "to", "count"], key => range.Require(key, "A range looks like {from: 0.01, to: 100, count: 25}."));
        var (from, to) = (range.Number("from", null, NumberRange.Positive), range.Number("to", null, NumberRange.Positive));
        var count = range.Whole("count", null, from == to ? 1 : 2, Limits.Epsilons);
        range.Close();
        if (from is not { } first || to is not { } last || count is not { } steps)
        {
            return [1];
        }

        // Rounded, so that a value meant to be 0.1 is, and so that every machine finds the same ones.
        double Between(int step) => double.Parse(
            Math.Pow(10, double.Lerp(Math.Log10(first), Math.Log10(last), step / (steps - 1.0)))
                .ToString("G12", CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture);
        return [.. Enumerable.Range(0, steps).Select(step => step == 0 ? first : step == steps - 1 ? last : Between(step))];
    }
}

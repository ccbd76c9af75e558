using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>An item of <c>stress.shocks</c>: a share of each capital, a table of losses, or else each entity's failure.</summary>
internal sealed record ShockSettings(string Name, double? Share, TableRequest? Losses, Place Place)
{
    public bool IsEach => Share is null && Losses is null;
}

/// <summary>The study's <c>stress</c>.</summary>
internal sealed class StressSettings
{
    private const string Each = "each";
    private const int MostModels = 20;
    private const int MostShocks = 200;

    // In the order of StressModelKind, from 1.
    private static readonly string[] Kinds = ["cascade", "linear-debtrank", "clearing"];
    private static readonly TableShape LossesShape = new(Role.Entity, null, [Role.Value], HasPeriods: false);
    private static readonly NumberRange Share = new("a number from 0 to 1", number => number is >= 0 and <= 1);

    private readonly Section _stress;

    private StressSettings(Section stress, TableKeys tables)
    {
        _stress = stress;
        Models = ReadList("models", MostModels, Kinds, ReadModel, model => model.Name);
        Shocks = ReadList("shocks", MostShocks, [Each], (section, word) => ReadShock(section, word, tables), shock => shock.Name);
        Periods = ReadPeriods();
        References = stress.Texts("references");
        Draws = stress.Whole("draws", 0, 0, 10_000) ?? 0;
        Density = stress.Number("density", null, new("a number above 0, and at most 1", number => number is > 0 and <= 1));
        Level = stress.Number("level", 0.8, NumberRange.Fraction) ?? 0;
        Seed = (ulong)(stress.Number("seed", 1, NumberRange.Whole(0, 1L << 53)) ?? 1);
        stress.Close();
    }

    public Place Place { get; private init; }

    /// <summary>These keys had no problem, and the data are of a kind that can be stressed.</summary>
    public bool IsSound { get; private set; }

    public IReadOnlyList<NamedStressModel> Models { get; }

    public IReadOnlyList<ShockSettings> Shocks { get; }

    /// <summary>Labels, and ranges such as <c>2008Q1..2009Q4</c>. Null for every date.</summary>
    public IReadOnlyList<string>? Periods { get; }

    /// <summary>Null for all those of the sweep.</summary>
    public IReadOnlyList<string>? References { get; }

    public int Draws { get; }

    /// <summary>Unset: it depends on the data.</summary>
    public double? Density { get; }

    public double Level { get; }

    public ulong Seed { get; }

    /// <returns>Null where the study has no stress test.</returns>
    public static StressSettings? Read(Section root, DataSettings data, TableKeys tables)
    {
        var (section, problems) = (root.Child("stress"), root.Findings.ProblemCount);
        if (!root.Keys.Contains("stress"))
        {
            return null;
        }

        var stress = new StressSettings(section, tables) { Place = root.PlaceOf("stress") };
        if (data.TwoSided)
        {
            root.Problem("stress", "cannot be run on a two-sided study: a loss spreads only where those who lend also borrow. Remove it, "
                + "or data.two_sided if the rows and the columns are the same entities.");
        }

        if (!data.Levels)
        {
            root.Problem("stress", "needs what each entity is owed, and changes do not say that. Give the stocks, with 'values: levels'.");
        }

        if (data.Entities is null)
        {
            root.Problem("stress", "needs each entity's capital. Name a table with the columns entity and capital in data.entities.");
        }

        stress.IsSound = root.Findings.ProblemCount == problems;
        return stress;
    }

    /// <summary>A problem with one of these keys, which shows only beside the data.</summary>
    public void Problem(string key, string message) => _stress.Problem(key, message);

    private static NamedStressModel? ReadModel(Section section, string? word)
    {
        if (word is null)
        {
            section.Require("kind", $"It is {Phrase.Either(Kinds)}.");
        }

        var name = section.Text("name", "");
        if (section.Choice("kind", Array.IndexOf(Kinds, word), Kinds) is not (>= 0 and var kind))
        {
            return null;
        }

        var spec = new StressModel { Kind = (StressModelKind)(kind + 1) };
        if (spec.Kind == StressModelKind.Cascade)
        {
            spec.Recovery = section.Number("recovery", 0, Share) ?? 0;
        }
        else if (spec.Kind == StressModelKind.Clearing)
        {
            spec.ExternalRecovery = section.Number("external_recovery", 1, Share) ?? 1;
            spec.InterbankRecovery = section.Number("interbank_recovery", 1, Share) ?? 1;
        }

        section.Close();
        return new NamedStressModel { Name = section.Record("name", name is null or "" ? Kinds[kind] : name), Spec = spec };
    }

    private static ShockSettings? ReadShock(Section section, string? word, TableKeys tables)
    {
        if (word is not null)
        {
            return new ShockSettings(Each, null, null, section.Place);
        }

        var name = section.Text("name", "");
        var (share, losses) = (section.Number("share", null, NumberRange.NotNegative), tables.Read(section, "file", LossesShape));
        section.Close();
        if (section.Has("share") == section.Has("file"))
        {
            section.Findings.Problem(section.Place, "A shock is the word each, or has either 'share' (of each entity's capital, such as "
                + "0.05) or 'file' (a table of losses: entity, value).");
        }
        else if (name == Each)
        {
            section.Problem("name", $"cannot be '{Each}', which stands for each entity's failure.");
        }
        else if (share > 1)
        {
            section.Findings.Warning($"A shock's share is {Phrase.Number(share.Value)}, which is more than all of each entity's capital. "
                + "Five per cent is written 0.05.");
        }

        name = name is not (null or "") ? name
            : share is { } part ? Phrase.Percent(part)
            : Path.GetFileNameWithoutExtension(losses?.Source.Name);
        return share is null && losses is null ? null : new ShockSettings(section.Record("name", name!), share, losses, section.Place);
    }

    /// <summary>A list whose items are mappings or some words. By default it has all the words.</summary>
    private List<T> ReadList<T>(string key, int most, string[] words, Func<Section, string?, T?> read, Func<T, string> nameOf)
        where T : class
    {
        var values = _stress.TakeList(key);
        if (values?.Count is 0 || values?.Count > most)
        {
            _stress.Problem(key, $"must have from 1 to {most} items.");
            return [];
        }

        var (items, resolved) = (new List<T>(), new List<object>());
        for (var k = 0; k < (values?.Count ?? words.Length); k++)
        {
            var value = values?[k];
            var isWord = value is not { Text: null };
            var word = value is null ? words[k] : isWord ? words.ElementAtOrDefault(_stress.Choice(value, key, -1, words)) : null;
            var section = new Section(isWord ? null : value, _stress.PathOf(key), value?.Place ?? _stress.Place, _stress.Findings);
            if ((isWord && word is null) || read(section, word) is not { } item)
            {
                continue;
            }

            if (items.Exists(earlier => nameOf(earlier) == nameOf(item)))
            {
                _stress.Findings.Problem(
                    section.Place,
                    $"Two {key} are called {Phrase.Quote(nameOf(item))}. Give each its own 'name', by which the results know it.");
            }

            items.Add(item);
            resolved.Add(word == Each ? Each : section);
        }

        _stress.Record(key, resolved);
        return items;
    }

    // A range may also be written as data.periods is.
    private List<string>? ReadPeriods()
    {
        if (_stress.Take("periods")?.Entries is null)
        {
            return _stress.Texts("periods");
        }

        var range = _stress.Child("periods");
        List<string> periods = [$"{range.Text("from")}..{range.Text("to")}"];
        range.Close();
        return periods;
    }
}

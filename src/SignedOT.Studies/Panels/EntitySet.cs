using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>The entities on one side of the matrix, in order, without <c>(outside)</c>.</summary>
internal sealed class EntitySet
{
    private const int Ambiguous = -1;

    private readonly Dictionary<string, int> _byKey = [];
    private readonly Dictionary<string, int> _byHalf = [];

    public EntitySet(IEnumerable<string> labels)
    {
        Labels = [.. labels];
        for (var entity = 0; entity < Labels.Count; entity++)
        {
            _byKey[Label.Key(Labels[entity])] = entity;
            foreach (var half in Label.CodeAndName(Labels[entity]).Select(Label.Key).Distinct())
            {
                _byHalf[half] = _byHalf.ContainsKey(half) ? Ambiguous : entity;
            }
        }
    }

    public IReadOnlyList<string> Labels { get; }

    public int Count => Labels.Count;

    /// <summary>
    /// The set of these spellings, ordered by name. Those that differ only in case or spacing are joined, with a warning.
    /// </summary>
    public static EntitySet Of(IEnumerable<string> spellings, string file, Findings findings)
    {
        var (labels, joined) = (new List<string>(), new List<string>());
        foreach (var group in spellings.Distinct().GroupBy(Label.Key))
        {
            labels.Add(group.Select(Label.Clean).Min(StringComparer.Ordinal)!);
            if (group.Skip(1).Any())
            {
                joined.Add(string.Join(" = ", group.Order(StringComparer.Ordinal).Select(each => Phrase.Quote(each))));
            }
        }

        if (joined.Count > 0)
        {
            findings.Warning($"{file}: labels that differ only in case, spacing or the coding of accents count as one entity: "
                + $"{Phrase.List(joined.Order(StringComparer.Ordinal))}.");
        }

        labels.Sort(StringComparer.Ordinal);
        return new EntitySet(labels);
    }

    /// <summary>The position of each of the main table's own labels, or -1.</summary>
    public int[] Positions(KeyColumn key) => [.. key.Labels.Select(label => _byKey.GetValueOrDefault(Label.Key(label), -1))];

    /// <returns>The entity that another table means, or -1. There, <c>BE</c> and <c>Belgium</c> both stand for <c>BE:Belgium</c>.</returns>
    public int Find(string label)
    {
        var key = Label.Key(label);
        return _byKey.TryGetValue(key, out var entity) || _byHalf.TryGetValue(key, out entity)
            ? entity
            : Label.CodeAndName(label).Select(half => _byKey.GetValueOrDefault(Label.Key(half), -1)).FirstOrDefault(at => at >= 0, -1);
    }

    public int[] Find(KeyColumn key) => [.. key.Labels.Select(Find)];
}

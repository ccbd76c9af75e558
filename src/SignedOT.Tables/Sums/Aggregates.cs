using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Sums;

/// <summary>Keeps sums of other rows or columns from being taken for entities, which would count everything twice.</summary>
/// <param name="isExcluded">What the user leaves out.</param>
/// <param name="isKept">What the user says is an entity, whatever it adds up to.</param>
/// <param name="isOneSet">The same label on both edges is the same thing.</param>
internal sealed class Aggregates(Func<string, bool> isExcluded, Func<string, bool> isKept, bool isOneSet)
{
    // Published totals are rounded apart from their terms.
    private const double Tolerance = 0.01;
    private const int MostChecked = 50;

    /// <summary>Leaves out what is excluded and what is a sum beyond doubt, and points out what may be one.</summary>
    public void Remove(Table table, Findings findings)
    {
        var verdicts = findings.InParallel(table.EntityKeys.Length, (k, _) => Judge(table, table.EntityKeys[k])).SelectMany(own => own)
            .ToList();
        var everywhere = verdicts.Where(verdict => isOneSet && verdict is { IsSum: true, IsNamed: false }).Select(verdict => verdict.Label)
            .ToHashSet();
        foreach (var key in table.EntityKeys)
        {
            var sums = verdicts.Where(verdict => verdict.Key == key && verdict.IsSum).Select(verdict => verdict.Label).Concat(everywhere)
                .ToHashSet();
            table.LeaveOut(key, [.. key.Labels.Select(label => sums.Contains(label) || isExcluded(label))]);
        }

        List<string> Listed(bool isSum, bool isNamed) =>
        [
            .. verdicts.Where(verdict => verdict.IsSum == isSum && verdict.IsNamed == isNamed
                && (isSum || !everywhere.Contains(verdict.Label)))
                .DistinctBy(verdict => verdict.Label).OrderBy(verdict => verdict.Label, StringComparer.Ordinal)
                .Select(verdict => Phrase.Quote(verdict.Label) + (isNamed ? "" : $" (of {Phrase.Labels(verdict.Terms, 3)})")),
        ];
        if (Listed(isSum: true, isNamed: true) is [_, ..] totals)
        {
            findings.Repair($"{table.File}: left out {Phrase.List(totals, 8)}, as the sum of other rows or columns.");
        }

        if (Listed(isSum: true, isNamed: false) is [_, ..] found)
        {
            findings.Repair($"{table.File}: left out as the sum of other rows or columns: {Phrase.List(found, 8)}. List any that is an "
                + "entity under data.keep.");
        }

        if (Listed(isSum: false, isNamed: true) is [_, ..] named)
        {
            findings.Warning($"{table.File}: named like a total, but kept as an entity since it is not the sum of the others: "
                + $"{Phrase.List(named)}. List any aggregate under data.exclude.");
        }

        if (Listed(isSum: false, isNamed: false) is [_, ..] doubtful)
        {
            findings.Warning(
                $"{table.File}: kept as an entity, but it looks like the sum of other rows or columns: {Phrase.List(doubtful)}. "
                + "List an aggregate under data.exclude, and an entity under data.keep.");
        }
    }

    // A name is evidence too, so what reads like a total need only add up roughly.
    private List<Verdict> Judge(Table table, KeyColumn key)
    {
        var (kept, excluded) = (key.Labels.Select(isKept).ToArray(), key.Labels.Select(isExcluded).ToArray());
        var named = key.Labels.Select((label, id) => !kept[id] && Label.IsLikeTotal(label)).ToArray();
        var sums = SumSearch.Find(table, key, named);
        var (isNoTerm, verdicts) = (named.Select((isNamed, id) => isNamed || sums[id]?.IsCertain == true).ToArray(), new List<Verdict>());
        for (var (id, tried) = (0, 0); id < named.Length; id++)
        {
            if (!excluded[id] && !kept[id] && (named[id] || sums[id] is not null))
            {
                // What is excluded may be a bank, which the total includes, or an aggregate, which it does not.
                var isSum = !named[id] ? sums[id]!.IsCertain : sums[id] is not null || (tried++ < MostChecked
                    && Terms(table, isNoTerm, id).Any(terms => AddsUp(table, key, id, terms)
                        || (excluded.Contains(true) && AddsUp(table, key, id, [.. terms.Select((term, k) => term && !excluded[k])]))));
                verdicts.Add(
                    new Verdict(key, key.Labels[id], isSum, named[id], sums[id]?.Terms.ConvertAll(term => key.Labels[term]) ?? []));
            }
        }

        return verdicts;
    }

    // All the others; or, in a matrix, where the order means something, the section above it, the one below it, or all that is above.
    private static IEnumerable<bool[]> Terms(Table table, bool[] named, int total)
    {
        var above = Array.LastIndexOf(named[..total], true) + 1;
        var below = Array.IndexOf(named, true, total + 1) is >= 0 and var next ? next : named.Length;
        (int First, int End)[] ranges = table.IsMatrix
            ? [(0, named.Length), (above, total), (total, below), (0, total)]
            : [(0, named.Length)];
        return ranges.Distinct()
            .Select(range => named.Select((isTotal, id) => !isTotal && id >= range.First && id < range.End).ToArray())
            .Where(terms => terms.Count(true) > 1);
    }

    private static bool AddsUp(Table table, KeyColumn key, int total, bool[] terms)
    {
        var other = key == table.First ? table.Second : table.First;
        var crossing = other?.Labels.Select(label => table.IsOut is null && Label.IsLikeTotal(label)).ToArray() ?? [false];
        var (gaps, size) = (new Dictionary<(int Period, int Other), double>(), 0.0);
        for (var cell = 0; cell < table.Values.Length; cell++)
        {
            // Publishers put a zero where a total does not apply, and what they like where two totals cross.
            if (table.Id(key, cell) == total && table.Values[cell] is not 0 and var value && double.IsFinite(value)
                && !crossing[table.Id(other, cell)])
            {
                gaps[(table.Id(table.PeriodKey, cell), table.Id(other, cell))] = value;
                size += Math.Abs(value);
            }
        }

        for (var cell = 0; cell < table.Values.Length; cell++)
        {
            var group = (table.Id(table.PeriodKey, cell), table.Id(other, cell));
            if (terms[table.Id(key, cell)] && double.IsFinite(table.Values[cell]) && gaps.TryGetValue(group, out var gap))
            {
                gaps[group] = gap - table.Values[cell];
            }
        }

        return gaps.Values.Sum(Math.Abs) < Tolerance * size;
    }

    private sealed record Verdict(KeyColumn Key, string Label, bool IsSum, bool IsNamed, List<string> Terms);
}

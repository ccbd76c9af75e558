using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables;

/// <summary>Keeps total rows and columns from being taken for entities, which would count everything twice.</summary>
internal static class Aggregates
{
    // Published totals are rounded apart from their terms.
    private const double Tolerance = 0.01;
    private const int MostChecked = 50;

    /// <summary>Leaves out what the study excludes, and what is named like a total and adds up as one.</summary>
    /// <returns>The labels that are named like a total and do not add up.</returns>
    public static List<string> Remove(Table table, Func<string, bool> isExcluded, Findings findings)
    {
        var (removed, doubtful, sums) = (new List<string>(), new List<string>(), new List<bool[]>());
        foreach (var key in table.EntityKeys)
        {
            var named = key.Labels.Select(Label.IsLikeTotal).ToArray();
            var excluded = key.Labels.Select(isExcluded).ToArray();
            sums.Add([.. excluded]);
            for (var (id, tried) = (0, 0); id < named.Length; id++)
            {
                if (named[id] && !excluded[id])
                {
                    // What is excluded may be a bank, which the total includes, or an aggregate, which it does not.
                    sums[^1][id] = tried++ < MostChecked && Terms(table, named, id).Any(terms => AddsUp(table, key, id, terms)
                        || (excluded.Contains(true) && AddsUp(table, key, id, [.. terms.Select((term, k) => term && !excluded[k])])));
                    (sums[^1][id] ? removed : doubtful).Add(key.Labels[id]);
                }
            }
        }

        for (var k = 0; k < sums.Count; k++)
        {
            table.LeaveOut(table.EntityKeys[k], sums[k]);
        }

        if (removed.Count > 0)
        {
            findings.Repair($"{table.File}: left out {Phrase.Labels(removed.Distinct().Order(StringComparer.Ordinal), 8)}, as the sum of "
                + "other rows or columns.");
        }

        return doubtful;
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
}

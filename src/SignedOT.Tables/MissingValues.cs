using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables;

/// <summary>Settles a table's blank and NA values, so that afterwards each cell is a number or <see cref="Table.NoRow"/>.</summary>
internal static class MissingValues
{
    /// <param name="table">Changed in place.</param>
    /// <param name="policy">What to do.</param>
    /// <param name="matters">Whether the study uses a cell. The others are dropped without a word.</param>
    /// <param name="findings">Gets the refusals, or the repair.</param>
    public static void Settle(Table table, MissingPolicy policy, Func<int, bool> matters, Findings findings)
    {
        var missing = new List<int>();
        for (var cell = 0; cell < table.Values.Length; cell++)
        {
            if (double.IsNaN(table.Values[cell]))
            {
                table.Values[cell] = Table.NoRow;
                if (matters(cell))
                {
                    missing.Add(cell);
                }
            }
        }

        missing.RemoveAll(UnusedDiagonal(table).Invoke);
        if (missing.Count == 0)
        {
            return;
        }

        var which = $"{table.File}: {Phrase.Count(missing.Count, "missing value")}, the first on {table.LineOf(missing[0])} "
            + $"({table.Describe(missing[0])}),";
        switch (policy)
        {
            case MissingPolicy.Refuse:
                missing.ForEach(cell => findings.Problem(table.PlaceOf(cell), () => $"The value for {table.Describe(cell)} is blank or NA "
                    + $"in the column {Phrase.Quote(table.HeaderOf(cell))}. "
                    + "Fill it in, or set data.missing to zero, carry or absent."));
                break;
            case MissingPolicy.Zero:
                missing.ForEach(cell => table.Values[cell] = 0);
                findings.Repair($"{which} counted as zero.");
                break;
            case MissingPolicy.Carry:
                var unfilled = Carry(table, missing);
                findings.Repair($"{which} carried forward from the period before."
                    + (unfilled > 0 ? $" Of these, {Phrase.Whole(unfilled)} had no earlier value and counted as zero." : ""));
                break;
            default:
                findings.Repair($"{which} counted as if the file had no row for them.");
                break;
        }
    }

    public static bool IsSelfFlow(Table table, int cell) => table.EntityKeys is [var from, var to]
        && Label.Key(from.Labels[table.Id(from, cell)]) == Label.Key(to.Labels[table.Id(to, cell)]);

    /// <summary>A diagonal is usually blank, dashed or zero. A blank on it is missing only if it has an amount at some date.</summary>
    /// <returns>Whether a cell is a self-flow that needs no value.</returns>
    public static Func<int, bool> UnusedDiagonal(Table table)
    {
        var used = new Lazy<HashSet<string>>(() => table.Source.IgnoresSelfFlows || table.Periods.Length == 1 ? [] : WithSelfFlows(table));
        return cell => IsSelfFlow(table, cell) && !used.Value.Contains(Label.Key(table.First.Labels[table.Id(table.First, cell)]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static HashSet<string> WithSelfFlows(Table table)
    {
        // One instance of each key, so that a cell costs a comparison of references.
        var (keys, found) = (new Dictionary<string, string>(), new HashSet<string>());
        string[] Keys(KeyColumn key) => [.. key.Labels.Select(Label.Key).Select(own => keys.TryAdd(own, own) ? own : keys[own])];
        var (from, to) = (Keys(table.First), Keys(table.Second!));
        for (var cell = 0; cell < table.Values.Length; cell++)
        {
            if (table.Values[cell] != 0 && double.IsFinite(table.Values[cell]) && from[table.Id(table.First, cell)] is var entity
                && ReferenceEquals(entity, to[table.Id(table.Second, cell)]))
            {
                found.Add(entity);
            }
        }

        return found;
    }

    /// <returns>How many had nothing to carry.</returns>
    private static int Carry(Table table, List<int> missing)
    {
        var firsts = table.First.Labels.Select(Label.Key).ToArray();
        var seconds = table.IsOut?.Select(isOut => isOut.ToString()).ToArray() ?? table.Second?.Labels.Select(Label.Key).ToArray() ?? [""];
        (string, string) Series(int cell) => (firsts[table.Id(table.First, cell)], seconds[table.Id(table.Second, cell)]);

        var (gaps, broken) = (missing.ToHashSet(), missing.Select(Series).ToHashSet());
        var cells = Enumerable.Range(0, table.Values.Length)
            .Where(cell => broken.Contains(Series(cell)) && (double.IsFinite(table.Values[cell]) || gaps.Contains(cell)))
            .OrderBy(cell => table.Periods[table.Id(table.PeriodKey, cell)].Period.Last)
            .ToList();
        var (latest, unfilled) = (new Dictionary<(string, string), double>(), 0);
        foreach (var cell in cells)
        {
            if (!gaps.Contains(cell))
            {
                latest[Series(cell)] = table.Values[cell];
            }
            else if (!latest.TryGetValue(Series(cell), out table.Values[cell]))
            {
                unfilled++;
            }
        }

        return unfilled;
    }
}

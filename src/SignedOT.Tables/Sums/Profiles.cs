using System.Runtime.CompilerServices;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Sums;

/// <summary>How well some labels add up to another.</summary>
/// <param name="Bits">How unlikely that is by chance: -log2 of the probability.</param>
/// <param name="Patterns">In how many different proportions they do. Rows that are multiples of each other add up in just one.</param>
/// <param name="IsThroughout">They do wherever the terms have numbers, or nearly.</param>
internal readonly record struct Fit(double Bits, int Patterns, bool IsThroughout);

/// <summary>
/// The numbers of each of a key's labels in a sample of groups, a group being a period with a partner or a side. A missing one is zero.
/// </summary>
internal sealed class Profiles
{
    private const int CountedCells = 1 << 15;
    private const int MostGroups = 1 << 24;
    private const double MostBitsOfOneNumber = 24;

    private readonly double[] _values;

    /// <param name="table">The table.</param>
    /// <param name="key">One of its keys of entities.</param>
    /// <param name="wanted">How many groups to take, the fullest first.</param>
    public Profiles(Table table, KeyColumn key, int wanted)
    {
        var other = key == table.First ? table.Second : table.First;
        var others = other?.Labels.Count ?? 1;
        var slots = new int[(long)table.Periods.Length * others <= MostGroups ? table.Periods.Length * others : 0];
        var groups = new List<int>();
        for (var (cell, step) = (0, (table.Values.Length / CountedCells) | 1); cell < table.Values.Length && slots.Length > 0; cell += step)
        {
            var group = (table.Id(table.PeriodKey, cell) * others) + table.Id(other, cell);
            if (table.Values[cell] != 0 && double.IsFinite(table.Values[cell]) && slots[group]++ == 0)
            {
                groups.Add(group);
            }
        }

        // Publishers put what they like where two totals cross. Ties are scattered, so that the sample is not of one period.
        var crossing = other?.Labels.Select(label => table.IsOut is null && Label.IsLikeTotal(label)).ToArray() ?? [false];
        groups.RemoveAll(group => crossing[group % others]);
        var ranks = groups.ConvertAll(group => (-(long)slots[group] << 32) + (uint)(group * -1640531535)).ToArray();
        var sorted = groups.ToArray();
        Array.Sort(ranks, sorted);
        Array.Clear(slots);
        Groups = Math.Min(wanted, sorted.Length);
        for (var slot = 0; slot < Groups; slot++)
        {
            slots[sorted[slot]] = slot + 1;
        }

        _values = new double[key.Labels.Count * Groups];
        if (Groups > 0)
        {
            Fill(table, key, other, slots);
        }

        Unit = LastDigit(_values);
        HasNegatives = Array.Exists(_values, value => value < 0);
    }

    public int Groups { get; }

    /// <summary>The step that the numbers were rounded to, or zero.</summary>
    public double Unit { get; }

    public bool HasNegatives { get; }

    public ReadOnlySpan<double> this[int label] => _values.AsSpan(label * Groups, Groups);

    /// <summary>How far a sum may be from its terms, when each was rounded by itself.</summary>
    public double Rounding(int terms, double size) => (Unit * Math.Min((terms + 1) / 2.0, 1 + Math.Sqrt(terms))) + (1e-6 * Math.Abs(size));

    /// <param name="total">The label that may be the sum.</param>
    /// <param name="terms">The labels that it may be the sum of.</param>
    /// <param name="slack">A further share by which it may differ.</param>
    public Fit Weigh(int total, List<int> terms, double slack = 0)
    {
        var (evidence, missed, matched, blank) = (new List<(double Share, double Blur, double Bits)>(), 0, 0, 0);
        for (var group = 0; group < Groups; group++)
        {
            var (value, sum, gross, largest, count) = (this[total][group], 0.0, 0.0, 0.0, 0);
            foreach (var term in terms)
            {
                var own = _values[(term * Groups) + group];
                (sum, gross, largest, count) =
                    (sum + own, gross + Math.Abs(own), Math.Max(largest, Math.Abs(own)), count + (own == 0 ? 0 : 1));
            }

            var (gap, rounding) = (Math.Abs(value - sum), Rounding(count, gross));
            if (value == 0)
            {
                blank += gap > rounding ? 1 : 0;
            }
            else if (gap > rounding + (slack * gross))
            {
                missed++;
            }
            else
            {
                // Only what the smaller terms add counts, or any twin of a giant would be its sum.
                matched++;
                var bits = Math.Log2((gross - largest) / ((2 * gap) + Unit + (1e-15 * gross)));
                evidence.AddRange(bits > 0
                    ? [(largest / gross, Math.Max(1e-3, 2 * rounding / gross), Math.Min(bits, MostBitsOfOneNumber))]
                    : []);
            }
        }

        evidence.Sort();
        var (patterns, all, share) = (0, 0.0, -1.0);
        foreach (var own in evidence)
        {
            if (own.Share - share > own.Blur)
            {
                (patterns, all, share) = (patterns + 1, all + own.Bits, own.Share);
            }
        }

        return 4 * missed > matched ? default : new Fit(all - (8 * missed), patterns, 10 * missed <= matched && blank <= matched);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Table table, KeyColumn key, KeyColumn? other, int[] slots)
    {
        var (values, periods, others, rows, width) = (table.Values, table.PeriodKey, other?.Labels.Count ?? 1, table.Rows, table.Width);
        for (var (row, cell) = (0, 0); row < rows; row++)
        {
            for (var column = 0; column < width; column++, cell++)
            {
                if (slots[(periods[row, column] * others) + (other is null ? 0 : other[row, column])] is > 0 and var slot
                    && double.IsFinite(values[cell]))
                {
                    _values[(key[row, column] * Groups) + slot - 1] = values[cell];
                }
            }
        }
    }

    private static double LastDigit(double[] values)
    {
        var divisor = 0L;
        for (var (at, step) = (0, (values.Length / 4096) | 1); at < values.Length; at += step)
        {
            var millionths = Math.Abs(values[at]) * 1e6;
            if (millionths < 1e15)
            {
                if (Math.Abs(millionths - Math.Round(millionths)) > 1e-3 + (4e-16 * millionths))
                {
                    return 0;
                }

                for (var next = (long)Math.Round(millionths); next != 0;)
                {
                    (divisor, next) = (next, divisor % next);
                }
            }
        }

        return divisor == 0 ? 1 : divisor / 1e6;
    }
}

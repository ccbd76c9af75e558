using System.Runtime.CompilerServices;

namespace SignedOT.Tables.Sums;

/// <summary>A label whose numbers are those of others added up.</summary>
/// <param name="Terms">The others.</param>
/// <param name="IsCertain">Chance is ruled out. Otherwise it is only unlikely.</param>
internal sealed record Sum(List<int> Terms, bool IsCertain);

/// <summary>
/// Finds the sums among a key's labels by arithmetic alone: of a section beside them, of any others, or of all. A match counts by the
/// digits that agree, less what trying so many sets would explain, so that 1, 2 and 3 stay three entities.
/// </summary>
internal sealed class SumSearch
{
    // Chances of one in a thousand and one in a million, for the whole table.
    private const double Unlikely = 10;
    private const double Certain = 20;

    private const int FewestGroups = 48;
    private const int Probes = 3;
    private const int MostWeighed = 6;

    // A total often has a little that is given to no one.
    private const double Unallocated = 0.01;

    private readonly Profiles _profiles;
    private readonly bool[] _isNoTerm;
    private readonly Sum?[] _sums;

    private SumSearch(Table table, KeyColumn key, bool[] named)
    {
        _profiles = new Profiles(table, key, named.Length <= Subsets.MostLabels ? named.Length + FewestGroups : FewestGroups);
        (_isNoTerm, _sums) = ([.. named], new Sum?[named.Length]);
    }

    /// <param name="table">The table.</param>
    /// <param name="key">One of its keys of entities.</param>
    /// <param name="named">The labels that read like totals, and so are no terms.</param>
    /// <returns>For each label, what it is the sum of, or null.</returns>
    public static Sum?[] Find(Table table, KeyColumn key, bool[] named) =>
        named.Length < 3 ? new Sum?[named.Length] : new SumSearch(table, key, named).Find();

    private Sum?[] Find()
    {
        // The smallest first, so that a subtotal is known before the total that would count it twice.
        var (sizes, order) = (Sizes(), new int[_sums.Length]);
        for (var label = 0; label < order.Length; label++)
        {
            order[label] = label;
        }

        Array.Sort(sizes, order);
        order = order[(Array.LastIndexOf(sizes, 0) + 1)..];
        var (choices, reach) = (Math.Log2(_sums.Length), _sums.Length > 1000 ? 64 : 1000);
        var subsets = _sums.Length <= Subsets.MostLabels ? new Subsets(_profiles, order) : null;
        foreach (var label in order)
        {
            Walk(label, -1, reach, 2 * choices);
            Walk(label, 1, reach, 2 * choices);
            if (_sums[label]?.IsCertain != true && subsets?.Offer(label) is (var total, { Count: > 1 } terms, var sets))
            {
                Consider(total, terms, choices + sets);
            }
        }

        foreach (var label in order[Math.Max(0, order.Length - 3)..])
        {
            var others = Enumerable.Range(0, _sums.Length).Where(other => other != label && !_isNoTerm[other]).ToList();
            Consider(label, others, choices: 2, isAll: true);
            if (_sums[label] is null && others.Count > 2
                && _profiles.Weigh(label, others, Unallocated) is { Bits: > Unlikely + 2, Patterns: > 2 })
            {
                _sums[label] = new Sum(others, IsCertain: false);
            }
        }

        // Where there are subtotals, a section may have a single member.
        for (var label = Array.Exists(_sums, sum => sum?.IsCertain == true) ? 1 : _sums.Length; label < _sums.Length; label++)
        {
            if (!_isNoTerm[label] && !_isNoTerm[label - 1] && _profiles[label].SequenceEqual(_profiles[label - 1])
                && _profiles[label].ToArray().Distinct().Count() > 2)
            {
                _sums[label] = new Sum([label - 1], IsCertain: false);
            }
        }

        return _sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sizes()
    {
        var sizes = new double[_sums.Length];
        for (var label = 0; label < sizes.Length; label++)
        {
            foreach (var value in _profiles[label])
            {
                sizes[label] += Math.Abs(value);
            }
        }

        return sizes;
    }

    // Adds up the labels on one side in a few groups, and weighs the section wherever most of those agree.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(int label, int step, int reach, double choices)
    {
        var total = _profiles[label];
        Span<int> groups = stackalloc int[Probes];
        Span<double> sums = stackalloc double[Probes];
        var probes = 0;
        for (var group = 0; group < total.Length && probes < Probes; group++)
        {
            if (Math.Abs(total[group]) > 8 * _profiles.Unit)
            {
                (groups[probes], sums[probes]) = (group, 0);
                probes++;
            }
        }

        var (terms, weighed, needed) = (0, 0, Math.Min(2, probes));
        for (var other = label + step; (uint)other < _sums.Length && probes > 1 && terms < reach && weighed < MostWeighed; other += step)
        {
            if (_isNoTerm[other])
            {
                continue;
            }

            var (agreeing, beyond) = (0, 0);
            terms++;
            for (var k = 0; k < probes; k++)
            {
                var gap = (sums[k] += _profiles[other][groups[k]]) - total[groups[k]];
                var rounding = _profiles.Rounding(terms, total[groups[k]]);
                (agreeing, beyond) = (agreeing + (Math.Abs(gap) <= rounding ? 1 : 0), beyond + (gap > rounding ? 1 : 0));
            }

            if (agreeing >= needed && terms > 1)
            {
                weighed++;
                Consider(label, Between(label, other), choices);
            }

            if (_sums[label]?.IsCertain == true || (!_profiles.HasNegatives && probes - beyond < needed))
            {
                return;
            }
        }
    }

    private List<int> Between(int label, int end) =>
        [.. Enumerable.Range(Math.Min(label + 1, end), Math.Abs(end - label)).Where(other => !_isNoTerm[other])];

    private void Consider(int label, List<int> terms, double choices, bool isAll = false)
    {
        if (_sums[label]?.IsCertain == true || _profiles.Weigh(label, terms) is var fit && fit.Bits - choices < Unlikely)
        {
            return;
        }

        var variety = fit.Patterns + (isAll && terms.Count > 2 ? 1 : 0);
        if (variety > 1)
        {
            _sums[label] = new Sum([.. terms.Order()], fit.Bits - choices >= Certain && fit.IsThroughout && variety > 2);
            _isNoTerm[label] = true;
        }
    }
}

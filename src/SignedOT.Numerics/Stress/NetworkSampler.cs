using System.Runtime.InteropServices;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Stress;

/// <summary>
/// Draws sparse networks that meet one date's totals and known cells. A link is kept with a probability near zW / (1 + zW), where W is
/// the reference fitted to the totals (Cimini and others, 2015), and starts from an exponential amount of mean W / probability.
/// </summary>
/// <remarks>
/// Each cell gets the rank (odds of a uniform number) / W, and the lowest ranks are kept, which fixes the number of links (Rosén's Pareto
/// sampling). Where those cannot carry the totals, the next that can help take the place of the last that are not needed.
/// </remarks>
internal sealed class NetworkSampler
{
    private readonly Matrix _fitted;
    private readonly int _count;
    private readonly double[] _totals;
    private readonly Link[] _known;
    private readonly int[] _lenders;
    private readonly int[] _borrowers;
    private readonly int _links;
    private readonly double _z;

    /// <param name="fitted">W. Its forbidden and known cells are cleared, and it must not change afterwards.</param>
    /// <param name="free">The cells that are open.</param>
    /// <param name="totals">Rows, then columns.</param>
    /// <param name="known">The value of each known cell.</param>
    /// <param name="links">How many a draw has, known ones included, unless the totals need more or the reference has fewer.</param>
    public NetworkSampler(Matrix fitted, FreeCells free, double[] totals, double[] known, int links)
    {
        (_fitted, _count) = (fitted, free.Rows);
        _totals = Array.ConvertAll(free.Net(totals, known), total => Math.Max(0, total));
        _known = [.. free.KnownCells.Select((cell, k) => new Link(cell / _count, _count + (cell % _count), known[k]))];
        _lenders = [.. Enumerable.Range(0, _count).Where(node => _totals[node] > 0)];
        _borrowers = [.. Enumerable.Range(_count, _count).Where(node => _totals[node] > 0)];

        // The two sides may differ by the rounding of the data, which all borrowers then share.
        var balance = _lenders.Sum(node => _totals[node]) / _borrowers.Sum(node => _totals[node]);
        Array.ForEach(_borrowers, node => _totals[node] *= Math.Abs(balance - 1) < 1e-8 ? balance : 1);
        Array.ForEach(_lenders, lender => free.ClearFixed(lender, fitted.Row(lender)));

        var open = Expected(double.PositiveInfinity).Links;
        _links = (int)Math.Clamp(links - known.Count(value => value > 0), 0, open);
        _z = _links == open ? double.PositiveInfinity : 0;

        // The expected number of links is concave in z, so Newton's method climbs to it without overshooting.
        while (double.IsFinite(_z) && Expected(_z) is var (expected, slope) && expected < 0.999 * _links)
        {
            _z += (_links - expected) / slope;
        }
    }

    /// <returns>Null if no network on the reference's positive cells meets the totals.</returns>
    public DrawnNetwork? Draw(ulong seed, int number, CancellationToken cancellation)
    {
        var stream = Mix(Mix(seed) + (ulong)number);
        var links = new Links(Lowest(stream), _totals, _count);
        for (links.Route(cancellation); Reinforcements(links, stream) is [_, ..] more; links.Route(cancellation))
        {
            links = new Links([.. links.All, .. more], _totals, _count);
        }

        if (!links.AreMet)
        {
            return null;
        }

        // The links that carry this flow can carry the totals, so any of the others may go.
        links.Thin(_links);
        var spare = _links - links.All.Count(link => link.Amount > 0);
        var kept = new List<Link>(_links);
        foreach (var link in links.All)
        {
            if (link.Amount > 0 || spare-- > 0)
            {
                var mean = Weight(link.Lender, link.Borrower) + (_z > 0 ? 1 / _z : 0);
                kept.Add(link with { Amount = -mean * Math.Log(Uniform(~stream, link.Lender, link.Borrower)) });
            }
        }

        links = new Links([.. kept], _totals, _count);
        links.Fit(cancellation);
        return links.AreMet ? new DrawnNetwork(_count, links.All.Concat(_known)) : null;
    }

    // SplitMix64, read at any position, so that a cell's rank can be had again without being kept.
    private static ulong Mix(ulong position)
    {
        var bits = (position + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private double Uniform(ulong stream, int lender, int borrower) =>
        ((long)(Mix(stream + (ulong)(((long)lender * _count) + borrower)) >> 12) + 0.5) / (1L << 52);

    private double Weight(int lender, int borrower) => _fitted[lender, borrower - _count];

    /// <summary>Infinite for a closed cell.</summary>
    private double Rank(ulong stream, int lender, int borrower, double weight) =>
        weight > 0 && Uniform(stream, lender, borrower) is var uniform
            ? Math.Min(uniform / ((1 - uniform) * weight), double.MaxValue)
            : double.PositiveInfinity;

    /// <summary>Σ zW / (1 + zW), and its derivative by z.</summary>
    private (double Links, double Slope) Expected(double z)
    {
        double links = 0, slope = 0;
        foreach (var lender in _lenders)
        {
            var row = _fitted.Row(lender);
            foreach (var borrower in _borrowers)
            {
                if (row[borrower - _count] is > 0 and var weight)
                {
                    var absent = 1 / (1 + (z * weight));
                    (links, slope) = (links + (1 - absent), slope + (weight * absent * absent));
                }
            }
        }

        return (links, slope);
    }

    /// <summary>The cells of lowest rank, in order.</summary>
    private Link[] Lowest(ulong stream)
    {
        var (cells, ranks) = (new List<Link>(), new List<double>());
        for (var limit = 1.1 * _z; cells.Count < _links; limit *= 2)
        {
            cells.Clear();
            ranks.Clear();
            foreach (var lender in _lenders)
            {
                var row = _fitted.Row(lender);
                foreach (var borrower in _borrowers)
                {
                    if (Rank(stream, lender, borrower, row[borrower - _count]) is var rank && rank <= limit && double.IsFinite(rank))
                    {
                        cells.Add(new Link(lender, borrower, 0));
                        ranks.Add(rank);
                    }
                }
            }
        }

        CollectionsMarshal.AsSpan(ranks).Sort(CollectionsMarshal.AsSpan(cells));
        return [.. CollectionsMarshal.AsSpan(cells)[.._links]];
    }

    /// <summary>
    /// New links for a flow that is stuck. The nodes that a side's short ones can reach have more to place than their links allow, so
    /// each short one gets its best link out of that set. Both sides are short by as much, and the smaller set is the one at fault.
    /// </summary>
    private List<Link> Reinforcements(Links links, ulong stream)
    {
        if (!_lenders.Any(links.IsShort) || !_borrowers.Any(links.IsShort))
        {
            return [];
        }

        var (ahead, behind) = (links.Distances(fromLenders: true), links.Distances(fromLenders: false));
        var lenders = ahead.Count(distance => distance >= 0) <= behind.Count(distance => distance >= 0);
        var (own, distances) = lenders ? (_lenders, ahead) : (_borrowers, behind);
        var others = Array.FindAll(lenders ? _borrowers : _lenders, node => distances[node] < 0);
        return Best(own.Where(links.IsShort)) is [_, ..] direct ? direct : Best(own.Where(node => distances[node] > 0));

        List<Link> Best(IEnumerable<int> nodes)
        {
            var found = new List<Link>();
            foreach (var node in nodes)
            {
                (Link Link, double Rank) best = (default, double.PositiveInfinity);
                foreach (var other in others)
                {
                    var (lender, borrower) = lenders ? (node, other) : (other, node);
                    if (Rank(stream, lender, borrower, Weight(lender, borrower)) is var rank && rank < best.Rank)
                    {
                        best = (new Link(lender, borrower, 0), rank);
                    }
                }

                if (double.IsFinite(best.Rank))
                {
                    found.Add(best.Link);
                }
            }

            return found;
        }
    }
}

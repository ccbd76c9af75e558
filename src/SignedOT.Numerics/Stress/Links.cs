namespace SignedOT.Numerics.Stress;

/// <summary>A link and its amount. Nodes are the lenders, and then the borrowers.</summary>
internal record struct Link(int Lender, int Borrower, double Amount)
{
    public readonly int Other(int node) => node == Lender ? Borrower : Lender;
}

/// <summary>Amounts on a fixed set of links, and the ways to make them meet each node's total.</summary>
internal sealed class Links
{
    private const double Tolerance = 1e-13;
    private const int MostSweeps = 400;
    private const int LastSweeps = 10;

    private readonly int _lenders;
    private readonly double[] _totals;

    // Each node's links, in their given order.
    private readonly int[] _starts;
    private readonly int[] _ofNode;

    // What each node has yet to lend or borrow.
    private readonly double[] _left;

    public Links(Link[] links, double[] totals, int lenders)
    {
        (All, _totals, _lenders) = (links, totals, lenders);
        (_starts, _ofNode, _left) = (new int[totals.Length + 1], new int[2 * links.Length], new double[totals.Length]);
        foreach (var link in links)
        {
            _starts[link.Lender + 1]++;
            _starts[link.Borrower + 1]++;
        }

        for (var node = 0; node < totals.Length; node++)
        {
            _starts[node + 1] += _starts[node];
        }

        var next = _starts.ToArray();
        for (var k = 0; k < links.Length; k++)
        {
            _ofNode[next[links[k].Lender]++] = k;
            _ofNode[next[links[k].Borrower]++] = k;
        }

        CountLeft();
    }

    public Link[] All { get; }

    /// <summary>Whether the totals are met, up to the rounding of each and of their sum.</summary>
    public bool AreMet
    {
        get
        {
            CountLeft();
            var rounding = 1e-11 * _totals.Sum();
            return _left.Zip(_totals).All(node => Math.Abs(node.First) <= (1e-9 * node.Second) + rounding);
        }
    }

    public ReadOnlySpan<int> Of(int node) => _ofNode.AsSpan(_starts[node], _starts[node + 1] - _starts[node]);

    public bool IsShort(int node) => _left[node] > Tolerance * _totals[node];

    /// <summary>
    /// Scales the amounts to the totals by RAS. Where the links only just allow the totals that is slow, so what it leaves is routed,
    /// at first without emptying any link.
    /// </summary>
    public void Fit(CancellationToken cancellation)
    {
        Scale(MostSweeps, cancellation);
        CountLeft();
        Apply([.. _left.Zip(_totals, (left, total) => left < 0 ? total / (total - left) : 1)]);
        foreach (var kept in (ReadOnlySpan<double>)[0.5, 1e-3, 0])
        {
            CountLeft();
            var floors = Array.ConvertAll(All, link => kept * link.Amount);
            Shift(floors, -1);
            Route(cancellation);
            Shift(floors, 1);
        }

        // Routing can leave a large node's rounding with a small one, and this hands it back.
        Scale(LastSweeps, cancellation);
    }

    /// <summary>Places as much of what is left as the links allow, by Dinic's maximum flow. No node may be over its total.</summary>
    public void Route(CancellationToken cancellation)
    {
        while (Distances(fromLenders: true) is var distances
            && Enumerable.Range(_lenders, _totals.Length - _lenders).Any(node => distances[node] >= 0 && IsShort(node)))
        {
            cancellation.ThrowIfCancellationRequested();
            var (next, path) = (_starts.ToArray(), new List<int>());
            for (var lender = 0; lender < _lenders; lender++)
            {
                while (IsShort(lender) && FindPath(lender, distances, next, path) is >= 0 and var borrower)
                {
                    Push(lender, borrower, path);
                }
            }
        }
    }

    /// <summary>The steps to each node from one side's short nodes, along links that could take up their shortage. -1 for none.</summary>
    public int[] Distances(bool fromLenders)
    {
        var (distances, queue) = (new int[_totals.Length], new Queue<int>());
        for (var node = 0; node < distances.Length; node++)
        {
            distances[node] = node < _lenders == fromLenders && IsShort(node) ? 0 : -1;
            if (distances[node] == 0)
            {
                queue.Enqueue(node);
            }
        }

        while (queue.TryDequeue(out var node))
        {
            foreach (var k in Of(node))
            {
                if (All[k].Other(node) is var other && distances[other] < 0 && (node < _lenders == fromLenders || All[k].Amount > 0))
                {
                    distances[other] = distances[node] + 1;
                    queue.Enqueue(other);
                }
            }
        }

        return distances;
    }

    /// <summary>Moves amounts round cycles, which changes no total, until at most so many links carry any or no cycle is left.</summary>
    public void Thin(int most)
    {
        // A forest of the links seen so far: each node's link toward its root.
        var up = new int[_totals.Length];
        Array.Fill(up, -1);
        for (int k = 0, used = All.Count(link => link.Amount > 0); k < All.Length && used > most; k++)
        {
            if (All[k].Amount == 0)
            {
                continue;
            }

            // With the lender as its tree's root, the way up from the borrower ends there if the link closes a cycle.
            var (lender, node, cycle) = (All[k].Lender, All[k].Borrower, new List<(int Node, int Link)>());
            for (int at = lender, below = -1; at >= 0; at = below < 0 ? -1 : All[below].Other(at))
            {
                (up[at], below) = (below, up[at]);
            }

            for (; up[node] >= 0; node = All[up[node]].Other(node))
            {
                cycle.Add((node, up[node]));
            }

            if (node == lender)
            {
                var amount = cycle.Where(step => step.Node < _lenders)
                    .Aggregate(All[k].Amount, (least, step) => Math.Min(least, All[step.Link].Amount));
                foreach (var (child, link) in cycle)
                {
                    All[link].Amount += child < _lenders ? -amount : amount;
                    (up[child], used) = All[link].Amount > 0 ? (link, used) : (-1, used - 1);
                }

                All[k].Amount -= amount;
            }

            (up[lender], used) = All[k].Amount > 0 ? (k, used) : (-1, used - 1);
        }
    }

    /// <returns>The short borrower that the path reaches, or -1.</returns>
    private int FindPath(int lender, int[] distances, int[] next, List<int> path)
    {
        path.Clear();
        var node = lender;
        while (node < _lenders || !IsShort(node))
        {
            if (next[node] == _starts[node + 1])
            {
                if (path.Count == 0)
                {
                    return -1;
                }

                node = All[path[^1]].Other(node);
                path.RemoveAt(path.Count - 1);
                next[node]++;
            }
            else if (All[_ofNode[next[node]]] is var link && distances[link.Other(node)] == distances[node] + 1
                && (node < _lenders || link.Amount > 0))
            {
                path.Add(_ofNode[next[node]]);
                node = link.Other(node);
            }
            else
            {
                next[node]++;
            }
        }

        return node;
    }

    // A path goes forward along its even links and back along its odd ones.
    private void Push(int lender, int borrower, List<int> path)
    {
        var amount = Math.Min(_left[lender], _left[borrower]);
        for (var k = 1; k < path.Count; k += 2)
        {
            amount = Math.Min(amount, All[path[k]].Amount);
        }

        for (var k = 0; k < path.Count; k++)
        {
            All[path[k]].Amount += k % 2 == 0 ? amount : -amount;
        }

        _left[lender] -= amount;
        _left[borrower] -= amount;
    }

    private void Scale(int sweeps, CancellationToken cancellation)
    {
        var (factors, sums) = (new double[_totals.Length], new double[_totals.Length]);
        Array.Fill(factors, 1);
        for (var (sweep, met) = (0, false); sweep < sweeps && !met; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            ScaleSide(factors, sums, lenders: false);
            met = ScaleSide(factors, sums, lenders: true);
        }

        Apply(factors);
    }

    /// <returns>Whether the side already met its totals.</returns>
    private bool ScaleSide(double[] factors, double[] sums, bool lenders)
    {
        Array.Clear(sums);
        foreach (var link in All)
        {
            var (own, other) = lenders ? (link.Lender, link.Borrower) : (link.Borrower, link.Lender);
            sums[own] += link.Amount * factors[other];
        }

        var met = true;
        for (int node = lenders ? 0 : _lenders, end = lenders ? _lenders : sums.Length; node < end; node++)
        {
            var factor = sums[node] > 0 ? _totals[node] / sums[node] : 0;
            met &= Math.Abs(factor - factors[node]) <= Tolerance * factor;
            factors[node] = factor;
        }

        return met;
    }

    private void Apply(double[] factors)
    {
        foreach (ref var link in All.AsSpan())
        {
            link.Amount *= factors[link.Lender] * factors[link.Borrower];
        }
    }

    private void Shift(double[] amounts, double sign)
    {
        for (var k = 0; k < All.Length; k++)
        {
            All[k].Amount += sign * amounts[k];
        }
    }

    private void CountLeft()
    {
        _totals.CopyTo(_left, 0);
        foreach (var link in All)
        {
            _left[link.Lender] -= link.Amount;
            _left[link.Borrower] -= link.Amount;
        }
    }
}

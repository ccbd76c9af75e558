using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Analysis;

/// <summary>DebtRank (Battiston, Puliga, Kaushik, Tasca and Caldarelli, 2012) of each entity's default.</summary>
/// <remarks>
/// A lender's distress is h_j = min(1, Σ_k W_jk x_k), where W_jk = min(1, exposure of j to k / capital of j), and x_k is the distress
/// that borrower k had when it was first hit, which it passes on once. The rank is Σ v_j h_j over the other entities, with v_j
/// the share of j in all lending. Taken as written that is O(n³). But only borrowers pass anything on, and the sum is linear in x
/// except for the lenders that are wiped out, so h is worked out only for those that might be.
/// </remarks>
internal sealed class DebtRank
{
    private readonly int[] _borrowers;
    private readonly int[] _exposedBorrowers;
    private readonly Matrix _impact;
    private readonly double[] _value;
    private readonly double[] _totalImpact;
    private readonly double[] _largestImpact;
    private readonly double[] _valueAtRisk;

    private DebtRank(Matrix exposures, double[] capital)
    {
        var count = exposures.Rows;
        var sums = FlowSums.Of(new NarrowCells(count, count, [.. Enumerable.Range(0, count)], (lender, lent) =>
            Vectors.Rectify(lent, exposures.Row(lender), positive: true, negative: false)));
        var lending = sums.Rows.Net.Sum();
        _borrowers = [.. Enumerable.Range(0, count).Where(entity => sums.Columns.Net[entity] > 0)];
        _value = Array.ConvertAll(sums.Rows.Net, lent => lent > 0 ? lent / lending : 0);
        _impact = exposures;
        (_totalImpact, _largestImpact, _valueAtRisk) = (new double[count], new double[count], new double[_borrowers.Length]);
        var runs = Cores.MapRuns(count, count / 4, (first, end) =>
        {
            var atRisk = new double[_borrowers.Length];
            for (var lender = first; lender < end; lender++)
            {
                var impact = ImpactsOn(lender);
                ToImpacts(exposures.Row(lender), capital[lender] > 0 ? capital[lender] : double.PositiveInfinity, impact);
                Vectors.AddScaled(atRisk, _value[lender], impact);
                (_totalImpact[lender], _largestImpact[lender]) = (Vectors.Sum(impact), Vectors.LargestMagnitude(impact));
            }

            return atRisk;
        });
        foreach (var atRisk in runs)
        {
            Vectors.AddScaled(_valueAtRisk, 1, atRisk);
        }

        _exposedBorrowers = [.. Enumerable.Range(0, _borrowers.Length).Where(k => _totalImpact[_borrowers[k]] > 0)];
    }

    /// <param name="exposures">What rows have lent to columns, with a zero diagonal. Negative cells count as zero. Spoiled.</param>
    /// <param name="capital">Zero for an entity that has none given, which then takes no losses.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static double[] Of(Matrix exposures, ReadOnlySpan<double> capital, CancellationToken cancellation)
    {
        var network = new DebtRank(exposures, capital.ToArray());
        var (ranks, borrowers) = (new double[exposures.Rows], network._borrowers);
        Cores.ForRuns(borrowers.Length, 8L * exposures.Rows, (start, end) =>
        {
            var passedOn = new double[borrowers.Length];
            for (var first = start; first < end; first++)
            {
                cancellation.ThrowIfCancellationRequested();
                network.Spread(first, passedOn);
                ranks[borrowers[first]] = network.ValueLost(first, passedOn);
            }
        });
        return ranks;
    }

    /// <summary>A lender's W for each borrower, packed into the front of its row of exposures.</summary>
    private Span<double> ImpactsOn(int lender) => _impact.Row(lender)[.._borrowers.Length];

    [MethodImpl(Kernel.Loop)]
    private void ToImpacts(ReadOnlySpan<double> lent, double capital, Span<double> impact)
    {
        Vectors.Gather(lent, _borrowers, impact);
        foreach (ref var values in Vectors.Writable(impact))
        {
            values = Vector.Min(Vector<double>.One, Vector.Max(Vector<double>.Zero, values) / capital);
        }

        foreach (ref var value in impact[Vectors.Tail(impact.Length)..])
        {
            value = Math.Min(1, Math.Max(0, value) / capital);
        }
    }

    /// <summary>Finds x, wave by wave, after the default of the borrower at position <paramref name="first"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    private void Spread(int first, double[] passedOn)
    {
        Array.Clear(passedOn);
        passedOn[first] = 1;
        List<int> wave = [first], next = [], unhit = [.. _exposedBorrowers];
        List<double> distress = [];
        unhit.Remove(first);
        while (wave.Count > 0)
        {
            var left = 0;
            for (var k = 0; k < unhit.Count; k++)
            {
                // A lender's row lies far from the last one's, and the first wave reads one number of it.
                Prefetch(unhit[Math.Min(k + 8, unhit.Count - 1)], wave[0]);
                if (Loss(ImpactsOn(_borrowers[unhit[k]]), passedOn, wave) is > 0 and var loss)
                {
                    next.Add(unhit[k]);
                    distress.Add(Math.Min(1, loss));
                }
                else
                {
                    unhit[left++] = unhit[k];
                }
            }

            unhit.RemoveRange(left, unhit.Count - left);
            for (var k = 0; k < next.Count; k++)
            {
                passedOn[next[k]] = distress[k];
            }

            (wave, next) = (next, wave);
            next.Clear();
            distress.Clear();
        }
    }

    [MethodImpl(Kernel.Inline)]
    private unsafe void Prefetch(int lender, int borrower) =>
        Packets.Prefetch(Unsafe.AsPointer(ref ImpactsOn(_borrowers[lender])[borrower]));

    // A lender that has not been hit has no exposure to the earlier waves, so the whole row gives the same sum as the last wave alone.
    [MethodImpl(Kernel.Inline)]
    private static double Loss(ReadOnlySpan<double> impact, double[] passedOn, List<int> wave)
    {
        if (wave.Count > impact.Length / 8)
        {
            return Vectors.Dot(impact, passedOn);
        }

        double loss = 0;
        foreach (var borrower in wave)
        {
            loss += impact[borrower] * passedOn[borrower];
        }

        return loss;
    }

    [MethodImpl(Kernel.Loop)]
    private double ValueLost(int first, double[] passedOn)
    {
        var defaulter = _borrowers[first];
        passedOn[first] = 0;
        var (largest, total) = (Vectors.LargestMagnitude(passedOn), Vectors.Sum(passedOn));
        passedOn[first] = 1;

        var lost = Vectors.Dot(_valueAtRisk, passedOn);
        lost -= _value[defaulter] * Vectors.Dot(ImpactsOn(defaulter), passedOn);
        for (var lender = 0; lender < _value.Length; lender++)
        {
            var mostIndirect = Math.Min(_totalImpact[lender] * largest, _largestImpact[lender] * total);
            if (mostIndirect + _largestImpact[lender] > 1 && lender != defaulter && mostIndirect + ImpactsOn(lender)[first] > 1)
            {
                lost -= _value[lender] * Math.Max(0, Vectors.Dot(ImpactsOn(lender), passedOn) - 1);
            }
        }

        return Math.Clamp(lost, 0, 1);
    }
}

using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Panels;

/// <summary>Makes the out totals of each date add up to its in totals, as any matrix's do.</summary>
internal static class Balancing
{
    /// <summary>The share of the gross totals that rounding in a published table may explain.</summary>
    public const double Rounding = 1e-4;

    // Below this, the difference comes from adding the numbers up and not from the data.
    private const double Arithmetic = 1e-12;

    public static void Apply(Snapshot[] dates, Timeline timeline, BalancePolicy policy, string file, Findings findings)
    {
        var (unbalanced, largest, largestAt) = (0, 0.0, "");
        for (var date = 0; date < dates.Length; date++)
        {
            var snapshot = dates[date];
            var (excess, gross) = Measure(snapshot);
            var share = gross == 0 ? 0 : excess / gross;
            if (policy == BalancePolicy.Refuse && Math.Abs(share) > Rounding)
            {
                findings.Problem(new Place(file), $"In {timeline.Labels[date]}, out less in is {Phrase.Number(excess)} "
                    + $"({Phrase.Percent(Math.Abs(share))} of all totals). Mend the data, or set data.balance to spread or outside.");
            }
            else if (policy == BalancePolicy.Outside)
            {
                (snapshot.Out[^1], snapshot.In[^1]) = Math.Abs(share) > Arithmetic ? (Math.Max(-excess, 0), Math.Max(excess, 0)) : (0, 0);
            }

            if (policy != BalancePolicy.Outside || Math.Abs(share) <= Arithmetic)
            {
                Spread(snapshot.Out, -share);
                Spread(snapshot.In, share);
            }

            unbalanced += Math.Abs(share) > Arithmetic ? 1 : 0;
            (largest, largestAt) = Math.Abs(share) > largest ? (Math.Abs(share), timeline.Labels[date]) : (largest, largestAt);
        }

        if (unbalanced > 0)
        {
            var remedy = policy == BalancePolicy.Outside
                ? $"The entity {Sides.Outside} takes up the difference."
                : "The difference was spread over the totals in proportion.";
            findings.Repair($"{file}: out and in differ in {unbalanced} of {Phrase.Count(dates.Length, "period")}, "
                + $"by up to {Phrase.Percent(largest)} of all totals ({largestAt}). {remedy}");
        }
    }

    /// <returns>d = Σout − Σin, and g = Σ|out| + Σ|in|.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Excess, double Gross) Measure(Snapshot snapshot)
    {
        // One term at a time: a vectorised sum would round differently on another processor, and so change the blobs' hashes.
        var (lent, borrowed, gross) = (0.0, 0.0, 0.0);
        foreach (var total in snapshot.Out)
        {
            (lent, gross) = (lent + total, gross + Math.Abs(total));
        }

        foreach (var total in snapshot.In)
        {
            (borrowed, gross) = (borrowed + total, gross + Math.Abs(total));
        }

        return (lent - borrowed, gross);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(double[] totals, double share)
    {
        for (var entity = 0; entity < totals.Length; entity++)
        {
            totals[entity] += share * Math.Abs(totals[entity]);
        }
    }
}

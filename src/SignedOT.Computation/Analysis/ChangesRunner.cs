using Google.Protobuf.Collections;
using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;

namespace SignedOT.Computation.Analysis;

/// <summary>Finds a series' change points, what accounts for each, and whether they outlast a reordering of the entities.</summary>
internal static class ChangesRunner
{
    /// <summary>How many modes, and how many entities, are named for each change.</summary>
    private const int Named = 10;

    public static ChangeAnalysis Run(ChangesTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation)
    {
        var profiles = task.Profiles.SelectMany(hash => blobs.Read(PeriodProfiles.Parser, hash).Profiles).ToArray();
        var shares = Array.ConvertAll(profiles, profile => Shares(profile.BandPower.AsSpan()));
        var found = Find(task, shares, cancellation);

        var analysis = new ChangeAnalysis();
        for (var k = 1; k < shares.Length; k++)
        {
            var distance = ChangePoints.Distance(shares[k - 1], shares[k]);
            analysis.Distances.Add(new PeriodDistance { Period = task.Periods[k], Distance = distance });
        }

        if (found.PValue is { } pValue)
        {
            analysis.PValue = pValue;
        }

        var modes = new ModeTable(new BandLayout(inputs.Modes(task.Basis, task.Rows, task.Columns), task.Bands));
        int[] edges = [0, .. found.Starts.Keys, profiles.Length];
        for (var k = 1; k < edges.Length - 1; k++)
        {
            var change = Account(profiles[edges[k - 1]..edges[k]], profiles[edges[k]..edges[k + 1]], modes);
            (change.FirstPeriod, change.LastPeriod) = (task.Periods[edges[k - 1]], task.Periods[edges[k + 1] - 1]);
            (change.Period, change.PValue) = (task.Periods[edges[k]], found.Starts[edges[k]]);
            analysis.Changes.Add(change);
        }

        if (profiles[0].ReorderedBandPower.Count > 0)
        {
            analysis.Reordering = CheckReorderings(task, profiles, Mean(shares), analysis.Changes, cancellation);
        }

        return analysis;
    }

    private static ChangePoints Find(ChangesTask task, double[][] shares, CancellationToken cancellation) =>
        ChangePoints.Find(shares, task.Permutations, task.Level, new Draws(task.Seed), cancellation);

    private static ChangePoint Account(PeriodProfile[] before, PeriodProfile[] after, ModeTable table)
    {
        var (earlier, later) = (MeanBandShares(before), MeanBandShares(after));
        var change = new ChangePoint { Distance = ChangePoints.Distance(earlier, later) };
        change.Bands.AddRange(
            from band in ByShift(earlier, later)
            select new BandShift { Band = band, Before = earlier[band], After = later[band] });

        var modes = before.Concat(after).SelectMany(profile => profile.ModeRows.Zip(profile.ModeColumns)).Distinct().Order().ToArray();
        (earlier, later) = (MeanModeShares(before, modes), MeanModeShares(after, modes));
        change.Modes.AddRange(
            from k in ByShift(earlier, later).Take(Named)
            where earlier[k] != later[k]
            select new ModeShift { Mode = table.ToMessage(modes[k].First, modes[k].Second), Before = earlier[k], After = later[k] });

        change.Entities.AddRange(EntityShifts(before, after).Take(Named));
        return change;
    }

    // The large entities can hold the same share of the power before and after, and yet be the ones whose flows changed scale.
    private static IEnumerable<EntityShift> EntityShifts(PeriodProfile[] before, PeriodProfile[] after)
    {
        var (earlier, later) = (Mean(before, p => p.EntityShares), Mean(after, p => p.EntityShares));
        var (fineEarlier, fineLater) = (Mean(before, p => p.EntityFineShares), Mean(after, p => p.EntityFineShares));
        return from entity in Enumerable.Range(0, earlier.Length)
               let fine = fineLater[entity] - fineEarlier[entity]
               let coarse = later[entity] - earlier[entity] - fine
               let moved = (Math.Abs(fine) + Math.Abs(coarse)) / 2
               where moved > 0
               orderby moved descending
               select new EntityShift { Entity = entity, Before = earlier[entity], After = later[entity], Moved = moved };
    }

    private static ReorderingCheck CheckReorderings(
        ChangesTask task, PeriodProfile[] profiles, double[] meanShares, RepeatedField<ChangePoint> changes, CancellationToken cancellation)
    {
        var bands = meanShares.Length;
        var means = new double[profiles[0].ReorderedBandPower.Count / bands][];
        for (var reordering = 0; reordering < means.Length; reordering++)
        {
            var shares = Array.ConvertAll(profiles, p => Shares(p.ReorderedBandPower.AsSpan().Slice(reordering * bands, bands)));
            means[reordering] = Mean(shares);
            var starts = changes.Count > 0 ? Find(task, shares, cancellation).Starts.Keys : [];
            foreach (var change in changes)
            {
                var place = task.Periods.IndexOf(change.Period);
                change.ReorderingsFound += starts.Any(start => Math.Abs(start - place) <= 1) ? 1 : 0;
            }
        }

        var check = new ReorderingCheck { Reorderings = means.Length };
        for (var band = 0; band < bands; band++)
        {
            var shares = Array.ConvertAll(means, mean => mean[band]);
            var (lowest, highest) = (shares.Min(), shares.Max());
            check.Bands.Add(new ReorderedShare { Share = meanShares[band], Lowest = lowest, Mean = shares.Average(), Highest = highest });
        }

        return check;
    }

    private static IEnumerable<int> ByShift(double[] before, double[] after) =>
        Enumerable.Range(0, before.Length).OrderByDescending(k => Math.Abs(after[k] - before[k]));

    private static double[] MeanBandShares(PeriodProfile[] profiles) => Mean(Array.ConvertAll(profiles, p => Shares(p.BandPower.AsSpan())));

    private static double[] MeanModeShares(PeriodProfile[] profiles, (int Row, int Column)[] sortedModes)
    {
        var means = new double[sortedModes.Length];
        foreach (var profile in profiles)
        {
            for (var k = 0; k < profile.ModeShares.Count; k++)
            {
                var mode = Array.BinarySearch(sortedModes, (profile.ModeRows[k], profile.ModeColumns[k]));
                means[mode] += profile.ModeShares[k] / profiles.Length;
            }
        }

        return means;
    }

    private static double[] Mean(PeriodProfile[] profiles, Func<PeriodProfile, RepeatedField<float>> shares) =>
        Mean(Array.ConvertAll(profiles, profile => shares(profile).Select(share => (double)share).ToArray()));

    private static double[] Mean(double[][] periods)
    {
        var means = new double[periods[0].Length];
        foreach (var period in periods)
        {
            Vectors.AddScaled(means, 1.0 / periods.Length, period);
        }

        return means;
    }

    private static double[] Shares(ReadOnlySpan<double> power)
    {
        var total = Vectors.Sum(power);
        return Array.ConvertAll(power.ToArray(), part => part / total);
    }
}

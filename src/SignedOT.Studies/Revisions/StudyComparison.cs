using SignedOT.Protocol;

namespace SignedOT.Studies.Revisions;

/// <summary>Finds how a study's plan differs from an earlier one's, and so why it has anything to solve.</summary>
internal sealed class StudyComparison(Plan before, IBlobSource blobsBefore, Plan after, IBlobSource blobsAfter)
{
    private const int RevisionsDescribed = 10;

    // The periods for which a benchmark with several dates now gives another matrix.
    private readonly HashSet<string> _rebenchmarked =
    [
        .. from old in before.References
           join now in after.References on (old.Name, old.Spec) equals (now.Name, now.Spec)
           from first in before.Periods.Index()
           join second in after.Periods.Index() on first.Item.Label equals second.Item.Label
           where !old.InPeriod(first.Index).Equals(now.InPeriod(second.Index))
           select first.Item.Label,
    ];

    public StudyChanges Changes()
    {
        var earlier = before.Periods.ToDictionary(period => period.Label, period => period.Inputs);
        var shared = after.Periods.Where(period => earlier.ContainsKey(period.Label)).ToList();
        var revised = shared.FindAll(period => !period.Inputs.Equals(earlier[period.Label]) || _rebenchmarked.Contains(period.Label));
        var changes = new StudyChanges
        {
            AddedPeriods = { after.Periods.Select(period => period.Label).Except(earlier.Keys) },
            RemovedPeriods = { earlier.Keys.Except(shared.Select(period => period.Label)) },
        };

        // Tasks know entities by position, so new names alone leave the periods as they were.
        if (revised.Count == shared.Count && EntityReasons().Distinct().ToList() is [_, ..] reasons)
        {
            changes.FullSolveReasons.AddRange(reasons);
            return changes;
        }

        changes.FullSolveReasons.AddRange(SettingReasons().Concat(LearningText.Relearned(before, after)));
        changes.KeptPatterns.AddRange(LearningText.Kept(before, after));
        changes.RevisedPeriods.AddRange(revised.Select(period => period.Label));
        changes.Revisions.AddRange(
            revised.TakeLast(RevisionsDescribed).Select(period => Revision(period.Label, earlier[period.Label], period.Inputs)));
        if (shared.Count > 1 && revised.Count == shared.Count)
        {
            var totals = changes.Revisions.Any(revision => revision.TotalsChanged > 0) ? ["totals"] : Array.Empty<string>();
            var inputs = totals.Union(changes.Revisions.SelectMany(revision => revision.OtherInputs));
            changes.FullSolveReasons.Add($"every period was revised, in its {Phrase.List(inputs)}");
        }

        return changes;
    }

    private IEnumerable<string> EntityReasons()
    {
        foreach (var (old, now) in new[] { (before.RowLabels, after.RowLabels), (before.ColumnLabels, after.ColumnLabels) })
        {
            var (added, removed) = (now.Except(old).ToList(), old.Except(now).ToList());
            if (added.Count > 0)
            {
                yield return $"{Subject(added)} new, which changes the basis";
            }

            if (removed.Count > 0)
            {
                yield return $"{Subject(removed)} gone, which changes the basis";
            }

            if (added.Count + removed.Count == 0 && !old.Equals(now))
            {
                var first = now.Where((label, position) => label != old[position]).First();
                yield return $"the entities are in another order, from {Phrase.Quote(first)} on, which changes the basis";
            }
        }

        static string Subject(List<string> entities) =>
            entities.Count == 1 ? $"the entity {Phrase.Labels(entities)} is" : $"the entities {Phrase.Labels(entities)} are";
    }

    private IEnumerable<string> SettingReasons()
    {
        var (old, now) = (before.Settings, after.Settings);
        var settings = Differing(
            ("epsilons", old.Epsilons.Equals(now.Epsilons) && old.RelativeEpsilon == now.RelativeEpsilon),
            ("solver's settings", (old.Solver, old.Tolerance, old.MaxIterations) == (now.Solver, now.Tolerance, now.MaxIterations)),
            ("basis", Equals(old.Basis, now.Basis)),
            ("number of bands", old.Bands == now.Bands));
        return
        [
            .. settings.Select(setting => $"the {setting} changed"),
            .. after.Generators.ExceptBy(before.Generators.Select(each => each.Spec), each => each.Spec)
                .Select(generator => $"the generator {Phrase.Quote(generator.Name)} is new or changed"),
            .. after.References.ExceptBy(before.References.Select(each => each.Spec), each => each.Spec)
                .Select(reference => $"the reference {Phrase.Quote(reference.Name)} is new or changed"),
            .. before.Baselines.Count == 0 && after.Baselines.Count > 0 ? ["the baselines are new"] : Array.Empty<string>(),
        ];
    }

    private PeriodRevision Revision(string period, PeriodInputs old, PeriodInputs now)
    {
        var (first, second) = (blobsBefore.Read(PeriodData.Parser, old.Data), blobsAfter.Read(PeriodData.Parser, now.Data));
        List<TotalRevision> totals =
            [.. Revisions(first.Start, second.Start, atStart: true), .. Revisions(first.End, second.End, atStart: false)];
        return new PeriodRevision
        {
            Period = period,
            TotalsChanged = totals.Count,
            Largest = totals.MaxBy(total => Math.Abs(total.After - total.Before)),
            OtherInputs =
            {
                Differing(
                    ("kind of values", before.Levels == after.Levels),
                    ("rule for self-flows", old.ForbidSelfFlows == now.ForbidSelfFlows),
                    ("costs", Equals(old.Cost, now.Cost)),
                    ("benchmark", !_rebenchmarked.Contains(period)),
                    ("observed flows", Equals(old.ObservedStart, now.ObservedStart) && Equals(old.ObservedEnd, now.ObservedEnd)),
                    ("known flows", first.KnownCells.Equals(second.KnownCells) && Known(first).SequenceEqual(Known(second))),
                    ("absent entities", first.AbsentRows.Equals(second.AbsentRows) && first.AbsentColumns.Equals(second.AbsentColumns)),
                    ("sizes", first.RowSizes.Equals(second.RowSizes) && first.ColumnSizes.Equals(second.ColumnSizes))),
            },
        };

        static IEnumerable<double> Known(PeriodData data) => data.End.Known.Concat(data.Start?.Known ?? []);
    }

    private IEnumerable<TotalRevision> Revisions(Totals? old, Totals? now, bool atStart)
    {
        return old is null || now is null
            ? []
            : Side(old.Rows, now.Rows, after.RowLabels, incoming: false)
                .Concat(Side(old.Columns, now.Columns, after.ColumnLabels, incoming: true));

        IEnumerable<TotalRevision> Side(IEnumerable<double> first, IEnumerable<double> second, IEnumerable<string> labels, bool incoming) =>
            from total in first.Zip(second, labels)
            where total.First != total.Second
            select new TotalRevision
            {
                Entity = total.Third,
                Incoming = incoming,
                AtStart = atStart,
                Before = total.First,
                After = total.Second,
            };
    }

    private static IEnumerable<string> Differing(params (string Name, bool IsSame)[] parts) =>
        parts.Where(part => !part.IsSame).Select(part => part.Name);
}

using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Compiling;

/// <summary>Fits the study's stress test to its panel.</summary>
internal sealed class StressCompiler(Plan plan, StudySettings study, StudyTables tables, Panel panel, BlobSet blobs, Findings findings)
{
    // A task's result must fit in one request, with two networks in it.
    private const long MostSummaryBytes = Wire.RequestBytes / 3;

    // An export holds all of one date's draws, to take their quantiles.
    private const long MostDrawnBytes = 1L << 30;

    private readonly StressSettings _settings = study.Stress!;

    /// <param name="plan">Complete but for its stress test and its notices.</param>
    /// <param name="study">Has a stress test.</param>
    /// <param name="tables">The study's tables.</param>
    /// <param name="panel">Balanced.</param>
    /// <param name="facts">Has the capital.</param>
    /// <param name="blobs">Gets the tasks' inputs.</param>
    /// <param name="findings">Gets the problems and notices.</param>
    /// <returns>Null after a problem.</returns>
    public static StressPlan? Compile(
        Plan plan, StudySettings study, StudyTables tables, Panel panel, EntityFacts facts, BlobSet blobs, Findings findings) =>
        study.Stress!.IsSound ? new StressCompiler(plan, study, tables, panel, blobs, findings).Compile(facts) : null;

    private StressPlan? Compile(EntityFacts facts)
    {
        var dates = Dates();
        var stress = new StressPlan
        {
            Models = { _settings.Models },
            References = { References() },
            Draws = _settings.Draws,
            Level = _settings.Level,
            Seed = _settings.Seed,
        };
        var row = StressTasks.FirstShockRow;
        stress.Shocks.AddRange(_settings.Shocks.Select(
            shock => new NamedStressShock { Name = shock.Name, Spec = shock.IsEach ? new() : new() { Row = row++ } }));
        if (stress.SummaryBytes(panel.Sides.RowCount) > MostSummaryBytes)
        {
            _settings.Problem("shocks", $"has too many items for {Phrase.Count(stress.Models.Count, "model")} and "
                + $"{Phrase.Count(panel.Sides.RowCount, "entity")}. Split the shocks or the models between studies.");
        }
        else if (MostDrawnBytes / stress.SummaryBytes(panel.Sides.RowCount) is var most && stress.Draws > most)
        {
            _settings.Problem("draws", $"can be at most {Phrase.Whole(most)} with so many entities, models and shocks. For more, split the "
                + "shocks or the models between studies.");
        }

        RefuseNegativeExposures(dates, stress.References);
        if (new StressBooks(_settings, panel, findings).Read(facts, tables, dates) is not { } books || findings.ProblemCount > 0)
        {
            return null;
        }

        stress.Density = stress.Draws > 0 ? Density() : 0;
        stress.Dates.AddRange(dates.Zip(books, (date, values) => new StressDate
        {
            Date = date,
            Books = blobs.AddMatrix(values, row, panel.Sides.RowCount),
            Links = (int)Math.Round(stress.Density * PossibleLinks(date)),
            Debtors = panel.Dates[date].In.Count(total => total > 0),
        }));
        Advise(stress);
        return stress;
    }

    private List<int> Dates()
    {
        var (all, dates) = (panel.Timeline.Count, new SortedSet<int>());
        foreach (var text in _settings.Periods ?? [".."])
        {
            var (first, last) = text.Split("..", StringSplitOptions.TrimEntries) is [var from, var to]
                ? (from == "" ? 0 : Date(from), to == "" ? all - 1 : Date(to))
                : (Date(text), Date(text));
            if (first < 0 || last < first)
            {
                _settings.Problem("periods", $"has {Phrase.Quote(text)}, which is not among the data's periods ({panel.Timeline.Span}). "
                    + "Give one of them, a range as FIRST..LAST, or the word last.");
                continue;
            }

            dates.UnionWith(Enumerable.Range(first, last - first + 1));
        }

        if (_settings.Periods is [])
        {
            _settings.Problem("periods", "is empty. Leave it out to test every date.");
        }

        return [.. dates];

        int Date(string label) => panel.Timeline.Labels.ToList().IndexOf(label) is >= 0 and var date ? date
            : label == "last" ? all - 1
            : Period.Parse(label, study.Data.Main[0].Source.Dates) is { } period
                ? panel.Timeline.DatesOf([new LabelledPeriod(label, period)])[0]
            : -1;
    }

    private IEnumerable<int> References()
    {
        var names = plan.References.Select(reference => reference.Name).ToList();
        if (_settings.References is [] || _settings.References?.Except(names).Any() == true)
        {
            _settings.Problem("references", $"must name some of the sweep's, which are {Phrase.Labels(names, 12)}.");
        }

        return Enumerable.Range(0, names.Count).Where(reference => _settings.References?.Contains(names[reference]) != false);
    }

    private void RefuseNegativeExposures(List<int> dates, IEnumerable<int> references)
    {
        const string Reason = "A stress test needs exposures that are not negative";
        foreach (var table in study.Data.Main.Append(study.Data.Known).Select(request => tables[request]).OfType<Table>())
        {
            var tested = Array.ConvertAll(panel.Timeline.DatesOf(table), date => dates.BinarySearch(date) >= 0);
            for (var cell = 0; cell < table.Values.Length; cell++)
            {
                if (table.Values[cell] < 0 && tested[table.Id(table.PeriodKey, cell)]
                    && !(study.ForbidSelfFlows && MissingValues.IsSelfFlow(table, cell)))
                {
                    findings.Problem(table.PlaceOf(cell), $"{table.Describe(cell)} is {Phrase.Number(table.Values[cell])}. {Reason}: give "
                        + "gross amounts, or leave that date out with stress.periods.");
                }
            }
        }

        // After a problem a reference may have no matrix.
        foreach (var reference in findings.ProblemCount > 0 ? [] : references.Select(position => plan.References[position]))
        {
            var patterns = dates.Select(reference.AtDate).SelectMany(spec => spec.Matrix.Blobs().Concat(spec.LaterMatrix.Blobs()));
            if (patterns.Distinct().Any(part => blobs.Read(MatrixPart.Parser, part).Values.Any(value => value < 0)))
            {
                findings.Problem(_settings.Place, $"The reference {Phrase.Quote(reference.Name)} has negative cells. {Reason}: mend its "
                    + "matrix, or name the other references in stress.references.");
            }
        }
    }

    private double Density()
    {
        if (_settings.Density is { } given)
        {
            return given;
        }

        var seen = Enumerable.Range(0, plan.TrainingPeriods > 0 ? plan.TrainingPeriods + 1 : panel.Dates.Length).ToList();
        if (study.Data.Observed && seen.Sum(PossibleLinks) is > 0 and var possible)
        {
            var links = seen.SelectMany(date => panel.Dates[date].Observed.Blobs())
                .Sum(part => blobs.Read(MatrixPart.Parser, part).Values.LongCount(value => value > 0));
            var observed = Math.Min(1, (double)links / possible);
            findings.Note($"The draws have {Phrase.Percent(observed)} of the possible links, as the observed flows have up to "
                + $"{panel.Timeline.Labels[seen[^1]]}. stress.density sets another share.");
            return observed;
        }

        // The more entities a market has, the smaller the share of them that each deals with.
        var assumed = Math.Min(1, 2 / Math.Sqrt(panel.Sides.Rows.Count));
        findings.Note($"The draws have {Phrase.Percent(assumed)} of the possible links. Totals cannot tell that share, and the bands "
            + "depend on it, so set stress.density if you know it.");
        return assumed;
    }

    /// <summary>The pairs of an entity that lends and one that borrows, less forbidden self-flows.</summary>
    private long PossibleLinks(int date)
    {
        var (lent, borrowed) = (panel.Dates[date].Out, panel.Dates[date].In);
        return (lent.LongCount(total => total > 0) * borrowed.Count(total => total > 0))
            - (study.ForbidSelfFlows ? lent.Zip(borrowed).Count(totals => totals is ( > 0, > 0)) : 0);
    }

    private void Advise(StressPlan stress)
    {
        if (!study.ForbidSelfFlows)
        {
            findings.Warning("In the stress test each entity may lend to itself, and so feeds its own losses. Unless the entities are "
                + "groups, set 'self_flows: forbid' under model.");
        }

        if (stress.Draws == 0 && _settings.Density is not null)
        {
            findings.Note("stress.density has no use without stress.draws.");
        }

        // Totals in general take a link for each of them but one.
        int Fewest(StressDate date) => panel.Dates[date.Date].Out.Count(total => total > 0) + date.Debtors - 1;
        if (stress.Draws > 0
            && stress.Dates.FirstOrDefault(date => date.Links < Math.Min(Fewest(date), PossibleLinks(date.Date))) is { } thin)
        {
            findings.Warning($"A density of {Phrase.Number(stress.Density)} gives {Phrase.Count(thin.Links, "link")} in "
                + $"{panel.Timeline.Labels[thin.Date]}, where the totals can take {Phrase.Whole(Fewest(thin))}. The draws have as many "
                + "more as they need.");
        }
    }
}

using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Planning;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Joins a study's other tables and settings to its panel. It goes on after a problem, to find the rest.</summary>
internal sealed class PlanBuilder(StudySettings study, StudyTables tables, Panel panel, BlobSet blobs, Findings findings)
{
    private readonly Patterns _patterns = new(panel, study.ForbidSelfFlows, blobs, findings);
    private readonly EntityFacts _facts = new(study.Data, tables.Entities, panel.Sides, panel.Timeline, findings);

    /// <exception cref="InvalidInputException">There was a problem, here or earlier.</exception>
    public Plan Build(bool analysis)
    {
        var sides = panel.Sides;
        var sweep = new GeneratorCompiler(sides, tables, _patterns, findings);
        var references = new ReferenceCompiler(panel, tables, _patterns, findings);
        var plan = new Plan
        {
            Name = study.Name,
            ResolvedStudy = study.ToJson(),
            Inputs = { tables.Records },
            RowLabels = { sides.LabelsOf(sides.Rows) },
            ColumnLabels = { sides.LabelsOf(sides.Columns) },
            EntityNames = { _facts.Names() },
            TwoSided = sides.TwoSided,
            HasOutside = sides.HasOutside,
            Levels = panel.Levels,
            FirstDate = panel.Levels ? panel.Timeline.Labels[0] : "",
            SingleDate = panel.IsSingleDate,
            Unit = study.Data.Unit,
            Generators = { study.Sweep.Generators.Select(each => new NamedGenerator { Name = each.Name, Spec = sweep.Compile(each) }) },
            References = { study.Sweep.References.Select(references.Compile) },
            Settings = study.Solve.Clone(),
            Uncertainty = Uncertainty(),
            TrainingPeriods = TrainingPeriods(),
            Analysis = analysis ? new AnalysisCompiler(panel, _facts, blobs, findings).Compile(study.Analysis, tables, _patterns) : null,
        };
        plan.Settings.Basis = study.Analysis.Basis is { } basis ? sweep.Compile(basis) : null;
        if (analysis && study.Data.Observed && panel.Levels)
        {
            plan.Baselines.AddRange(references.Baselines(plan.References));
        }
        else if (analysis)
        {
            findings.Note(study.Data.Observed
                ? "The baselines are skipped: maximum entropy needs levels, and the data are changes."
                : "There are no scores or baselines, since only totals were given. Where flows were observed, data.flows gives both.");
        }

        AddPeriods(plan);
        plan.Findings = analysis ? new FindingsPlan() : null;
        plan.Stress = study.Stress is null ? null : StressCompiler.Compile(plan, study, tables, panel, _facts, blobs, findings);
        findings.ThrowIfAnyProblem();
        if (Stages.MostTasks(plan) is > Limits.Tasks and var tasks)
        {
            throw new InvalidInputException($"The study has {Phrase.Whole(tasks)} tasks, and the limit is {Phrase.Whole(Limits.Tasks)}. "
                + "Sweep fewer generators and references, analyse fewer settings, or split it with data.periods.");
        }

        Advice.Give(plan, panel, study.Data.Known is not null, findings);
        plan.Notices.AddRange(findings.Notices);
        return plan;
    }

    private void AddPeriods(Plan plan)
    {
        var known = tables[study.Data.Known] is { } table ? KnownCells.Read(table, panel, study.ForbidSelfFlows, findings) : null;
        var periods = new PeriodBlobs(panel, known, panel.Levels ? null : Sizes());

        // The costs are one job, and often as large as all the periods together.
        var (costs, hashes) = (Array.Empty<MatrixRef?>(), Array.Empty<Google.Protobuf.ByteString>());
        Parallel.Invoke(
            () => costs = _patterns.Costs(tables[study.Data.Cost]),
            () => hashes = [.. Enumerable.Range(0, panel.Periods).Select(period => blobs.Add(periods.Data(period)))]);
        for (var period = 0; period < panel.Periods; period++)
        {
            var inputs = new PeriodInputs
            {
                Rows = panel.Sides.RowCount,
                Columns = panel.Sides.ColumnCount,
                Data = hashes[period],
                ForbidSelfFlows = study.ForbidSelfFlows,
                Cost = costs[period],
                ObservedStart = panel.FirstEnd > 0 ? panel.Dates[period].Observed : null,
                ObservedEnd = panel.Dates[period + panel.FirstEnd].Observed,
            };
            plan.Periods.Add(new PlannedPeriod { Label = panel.Timeline.Labels[period + panel.FirstEnd], Inputs = inputs });
        }

        plan.KnownDates.AddRange(known is null ? [] : Enumerable.Range(0, plan.DateCount()).Select(date => blobs.Add(periods.Date(date))));
    }

    // Error bars use any sizes that there are, whatever the references.
    private double[][][]? Sizes() => study.Sweep.References.FirstOrDefault(reference => reference.Spec.Fit) is { } sized
        ? _facts.Sizes(panel.Dates.Length, $"With changes, the reference {Phrase.Quote(sized.Name)}", sized.Place)
        : study.UncertaintyLevel is not null && _facts.Has(Role.Size)
            ? _facts.Sizes(panel.Dates.Length, "uncertainty", new Place(tables.Entities!.Source.Name))
            : null;

    private UncertaintyPlan? Uncertainty()
    {
        if (study.UncertaintyLevel is not null && panel.IsSingleDate)
        {
            findings.Note("There are no error bars: they are sized by how the totals move, and one date shows no movement. "
                + "The draws of a stress test give a range for each exposure.");
        }

        return study.UncertaintyLevel is { } level && !panel.IsSingleDate ? new UncertaintyPlan { Level = level } : null;
    }

    private int TrainingPeriods()
    {
        if (study.ValidateUntil is not { } until || panel.Timeline.CountUntil(until, findings) is not { } dates)
        {
            return 0;
        }

        var training = dates - panel.FirstEnd;
        if (training < 1 || training == panel.Periods)
        {
            findings.Problem(until.Place, $"{until.Path} is {Phrase.Quote(until.Text)}, which leaves no period to "
                + $"{(training < 1 ? "choose" : "report")} the setting on. The periods run from {panel.Timeline.Labels[panel.FirstEnd]} to "
                + $"{panel.Timeline.Labels[^1]}.");
        }

        return Math.Max(0, training);
    }
}

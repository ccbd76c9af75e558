using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Planning;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Fits the study's references to its panel, and chooses the baselines that go with them.</summary>
internal sealed class ReferenceCompiler(Panel panel, StudyTables tables, Patterns patterns, Findings findings)
{
    private readonly HashSet<MatrixRef> _signed = [];

    public NamedReference Compile(ReferenceSettings settings)
    {
        var reference = new NamedReference { Name = settings.Name, Spec = settings.Spec.Clone() };
        if (tables[settings.Matrix] is { } table)
        {
            if (settings.Spec.Kind == ReferenceKind.Gravity)
            {
                reference.Spec.Matrix = patterns.Distances(table);
            }
            else
            {
                AddBenchmarks(reference, table, settings);
            }
        }

        reference.Learning = settings.Learning is { } learning ? Compile(settings.Name, learning) : null;
        return reference;
    }

    /// <summary>One for each distinct start. The uniform and size references share the pattern 1.</summary>
    public IEnumerable<NamedBaseline> Baselines(IEnumerable<NamedReference> references) => references
        .Select((reference, index) => (Reference: reference, reference.Spec, Index: index))
        .GroupBy(each => (each.Spec.Matrix, each.Spec.Decay, each.Spec.Kind == ReferenceKind.Benchmark, each.Reference.ByPeriod))
        .Select(pattern => new NamedBaseline
        {
            Method = pattern.Key.ByPeriod.SelectMany(dated => new[] { dated.Matrix, dated.LaterMatrix }).Append(pattern.Key.Matrix)
                .Any(matrix => matrix is not null && _signed.Contains(matrix)) ? "gras" : "max-entropy",
            Reference = pattern.OrderBy(each => each.Reference.Learning is not null).ThenBy(each => each.Spec.Kind == ReferenceKind.Uniform)
                .First().Index,
        });

    private void AddBenchmarks(NamedReference reference, Table table, ReferenceSettings settings)
    {
        if (patterns.Benchmarks(table) is not { } benchmarks)
        {
            return;
        }

        _signed.UnionWith(benchmarks.Where(benchmark => benchmark.IsSigned).Select(benchmark => benchmark.Matrix));
        reference.Spec.Matrix = benchmarks[0].Matrix;
        var calendar = new BenchmarkCalendar(benchmarks, panel, settings.Interpolates);
        if (table.HasPeriods && benchmarks[0].Date.Period.IsDated == panel.Timeline.IsDated)
        {
            calendar.WarnOfHindsight(table.File, findings);
        }

        if (benchmarks.Count > 1)
        {
            calendar.Fill(reference);
        }
        else if (settings.Interpolates)
        {
            findings.Problem(settings.Place, $"The reference {Phrase.Quote(settings.Name)} cannot be interpolated: {table.File} has one "
                + "matrix only. Give it a column of periods with at least two dates, or remove 'interpolate'.");
        }
    }

    private Learning Compile(string name, LearningSettings settings)
    {
        var dates = settings.Until is { } until ? panel.Timeline.CountUntil(until, findings) ?? 0 : panel.Dates.Length;
        var known = Math.Max(0, dates - panel.FirstEnd);
        var learning = new Learning
        {
            Strength = settings.Strength,
            FirstPeriod = Math.Max(0, known - LearningStage.MostPeriods),
            Periods = known < LearningStage.FewestPeriods || settings.Strength == 0 ? 0 : Math.Min(known, LearningStage.MostPeriods),
            Until = settings.Until?.Text ?? "",
            Seed = settings.Seed,
            Frozen = dates > 0 && settings.Until is not null && panel.Timeline.Reaches(settings.Until, findings),
        };
        if (known < LearningStage.FewestPeriods)
        {
            findings.Warning($"The reference {Phrase.Quote(name)} stays at its start: it has {Phrase.Count(known, "period")} to learn from"
                + $"{(settings.Until is null ? "" : $" up to {learning.Until}")}, and needs {LearningStage.FewestPeriods}.");
        }
        else if (learning.FirstPeriod > 0)
        {
            findings.Note($"The reference {Phrase.Quote(name)} learns from the latest {Phrase.Count(learning.Periods, "period")} only.");
        }

        return learning;
    }
}

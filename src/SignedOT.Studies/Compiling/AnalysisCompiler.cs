using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Compiling;

/// <summary>Fits the study's templates and the entities' capital to its panel.</summary>
internal sealed class AnalysisCompiler(Panel panel, EntityFacts facts, BlobSet blobs, Findings findings)
{
    // Beyond this many cells, each reordering costs a noticeable transform.
    private const int SmallMatrix = 128 * 128;

    public AnalysisPlan Compile(AnalysisSettings settings, StudyTables tables, Patterns patterns)
    {
        var plan = settings.Plan.Clone();
        plan.Reorderings = settings.Reorderings ?? (panel.Sides.RowCount * panel.Sides.ColumnCount <= SmallMatrix ? 10 : 0);
        var capital = Capital();
        plan.Capital = capital?[^1];
        plan.PeriodCapital.AddRange(capital is { Length: > 1 } ? capital : []);
        foreach (var template in settings.Templates)
        {
            var spec = template.Matrix is null
                ? FromAttribute(template)
                : new TemplateSpec { Matrix = tables[template.Matrix] is { } table ? patterns.Template(table) : null };
            plan.Templates.Add(new NamedTemplate { Name = template.Name, Spec = spec });
        }

        return plan;
    }

    // At the end of each period, or just once where it never changes.
    private MatrixRef[]? Capital()
    {
        if (!facts.Has(Role.Capital))
        {
            return null;
        }

        if (!panel.Levels || panel.Sides.TwoSided)
        {
            findings.Note("DebtRank is skipped: it needs levels, and one set of entities.");
            return null;
        }

        if (facts.Capital() is not { } capital)
        {
            return null;
        }

        var used = capital[(facts.IsDated ? panel.FirstEnd : ^1)..];
        if (used.SelectMany(date => facts.Lacking(date, double.IsNaN)).Distinct().ToList() is [_, ..] lacking)
        {
            findings.Note($"No capital is given for {Phrase.Labels(lacking)}{(facts.IsDated ? " at some dates" : "")}, so they take no "
                + "losses in DebtRank.");
        }

        return Array.ConvertAll(used, date => Store(date, value => double.IsNaN(value) ? 0 : value));
    }

    private TemplateSpec? FromAttribute(TemplateSettings template)
    {
        var title = $"The template {Phrase.Quote(template.Name)}";
        if (facts.Attribute(template.Attribute, title, template.Place) is not { } values)
        {
            return null;
        }

        var kinds = values.SelectMany(side => side).Where(value => value != "").Order(StringComparer.Ordinal).DistinctBy(Label.Key)
            .ToList();
        var blocks = kinds.Index().ToDictionary(kind => Label.Key(kind.Item), kind => kind.Index + 1);
        if (template.CoreValue is { } wanted ? !blocks.ContainsKey(Label.Key(wanted)) : blocks.Count == 0)
        {
            findings.Problem(template.Place, $"{title} picks no entity: the column {Phrase.Quote(template.Attribute)} has "
                + $"{(kinds.Count == 0 ? "no values" : Phrase.Labels(kinds, 12))}.");
        }

        return template.CoreValue is { } core
            ? new TemplateSpec { Core = Store(values, value => Label.Key(value) == Label.Key(core) ? 1 : 0) }
            : new TemplateSpec { Blocks = Store(values, value => blocks.GetValueOrDefault(Label.Key(value))) };
    }

    // One row: the row entities, then the column entities of a two-sided study, with zero for (outside).
    private MatrixRef Store<T>(T[][] sides, Func<T, double> number)
    {
        double[] values = [.. sides.SelectMany(side => side.Select(number).Concat(panel.Sides.HasOutside ? [0] : []))];
        return blobs.AddMatrix(values, 1, values.Length);
    }
}

using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>
/// An item of <c>analysis.templates</c>: a matrix; or a core, by an attribute and its value; or blocks, by an attribute alone.
/// </summary>
internal sealed record TemplateSettings(string Name, TableRequest? Matrix, string Attribute, string? CoreValue, Place Place);

/// <summary>The study's <c>analysis</c>.</summary>
internal sealed class AnalysisSettings
{
    private const string SearchedTemplate = "best-core";
    private const int MostTemplates = 100;

    private static readonly string[] TemplateKinds = ["blocks", "core", "matrix"];

    /// <param name="analysis">The section.</param>
    /// <param name="sweep">Null where it had problems, so that its names cannot be checked against.</param>
    /// <param name="tables">Learns of the files that are named.</param>
    public AnalysisSettings(Section analysis, SweepSettings? sweep, TableKeys tables)
    {
        (Basis, var resolved) = GeneratorSettings.Read(analysis.Take("basis"), analysis, "basis", tables);
        analysis.Record("basis", resolved);
        if (new[] { Basis?.Rows, Basis?.Columns }.Any(side => side?.Spec.Kind is GeneratorKind.Local or GeneratorKind.Complete))
        {
            analysis.Problem("basis", "cannot be local or complete, which have no scales. Try laplacian or path.");
        }

        Bands = analysis.Whole("bands", 4, 1, Limits.Bands) ?? 4;
        Plan = new AnalysisPlan
        {
            Seed = (ulong)(analysis.Number("seed", 1, NumberRange.Whole(0, 1L << 53)) ?? 1),
            Permutations = analysis.Whole("permutations", 199, 19, 99_999) ?? 0,
            Level = analysis.Number("level", 0.05, NumberRange.Fraction) ?? 0,
            Modes = analysis.Whole("modes", 10, 1, 1000) ?? 0,
        };
        if (Plan.Level < 1.0 / (Plan.Permutations + 1))
        {
            analysis.Problem("level", $"is {Phrase.Number(Plan.Level)}, below the smallest p-value that {Plan.Permutations} permutations "
                + "can give. Raise it, or analysis.permutations.");
        }

        Reorderings = analysis.Whole("reorderings", null, 0, 1000);
        Plan.Settings.AddRange(ReadSettings(analysis, sweep).Distinct());
        Templates = ReadTemplates(analysis, tables);
        analysis.Close();
    }

    /// <summary>Null after a problem.</summary>
    public GeneratorSettings? Basis { get; }

    public int Bands { get; }

    /// <summary>What does not depend on the data.</summary>
    public AnalysisPlan Plan { get; }

    /// <summary>Unset: it depends on the number of entities.</summary>
    public int? Reorderings { get; }

    public IReadOnlyList<TemplateSettings> Templates { get; }

    private static List<SettingRef> ReadSettings(Section analysis, SweepSettings? sweep)
    {
        if (analysis.Take("settings") is { Text: not null })
        {
            analysis.Choice("settings", 0, "all");
            if (sweep is null || (long)sweep.Generators.Count * sweep.References.Count * sweep.Epsilons.Count <= Limits.Tasks)
            {
                return sweep is null ? [] :
                [
                    .. from generator in Enumerable.Range(0, sweep.Generators.Count)
                       from reference in Enumerable.Range(0, sweep.References.Count)
                       from epsilon in Enumerable.Range(0, sweep.Epsilons.Count)
                       select new SettingRef { Generator = generator, Reference = reference, Epsilon = epsilon },
                ];
            }

            analysis.Problem("settings", $"asks for more than {Phrase.Whole(Limits.Tasks)} settings. List the ones to analyse.");
            return [];
        }

        var sections = analysis.Record("settings", analysis.TakeList("settings")?.Select(item => analysis.Open(item, "settings")).ToList());
        return sections?.ConvertAll(section => ReadSetting(section, sweep)) ?? [];
    }

    private static SettingRef ReadSetting(Section section, SweepSettings? sweep)
    {
        int Position(string key, IEnumerable<string>? names)
        {
            var (name, known) = (section.Text(key), names?.ToList());
            if (name is not null && known?.Contains(name) == false)
            {
                section.Problem(key, $"is {Phrase.Quote(name)}, but the sweep has {Phrase.Labels(known, 12)}.");
            }

            return Math.Max(0, known?.IndexOf(name ?? "") ?? 0);
        }

        var setting = new SettingRef
        {
            Generator = Position("generator", sweep?.Generators.Select(generator => generator.Name)),
            Reference = Position("reference", sweep?.References.Select(reference => reference.Name)),
        };
        if (section.Number("epsilon", null, NumberRange.Positive) is { } wanted && sweep is not null)
        {
            // Near enough, since a value from a range has more digits than anyone types.
            var (index, nearest) = sweep.Epsilons.Index().MinBy(epsilon => Math.Abs(Math.Log(epsilon.Item / wanted)));
            setting.Epsilon = index;
            if (Math.Abs((nearest / wanted) - 1) > 1e-3)
            {
                section.Problem(
                    "epsilon", $"is {Phrase.Number(wanted)}, which the sweep does not have. The nearest is {Phrase.Number(nearest)}.");
            }
        }

        section.Close();
        return setting;
    }

    private static List<TemplateSettings> ReadTemplates(Section analysis, TableKeys tables)
    {
        var sections = analysis.Record("templates",
            analysis.TakeList("templates")?.Select(item => analysis.Open(item, "templates")).ToList()) ?? [];
        if (sections.Count > MostTemplates)
        {
            analysis.Problem("templates", $"may have at most {MostTemplates} items.");
            return [];
        }

        var templates = sections.Select(section => ReadTemplate(section, tables)).OfType<TemplateSettings>().ToList();
        var names = new HashSet<string> { SearchedTemplate };
        foreach (var template in templates.Where(template => !names.Add(template.Name)))
        {
            analysis.Findings.Problem(
                template.Place, $"The template name {Phrase.Quote(template.Name)} is taken. Give this one another 'name'.");
        }

        return templates;
    }

    private static TemplateSettings? ReadTemplate(Section section, TableKeys tables)
    {
        var problems = section.Findings.ProblemCount;
        section.Require("kind", $"It is {Phrase.Either(TemplateKinds)}.");
        var name = section.Text("name", "");
        if (TemplateKinds.ElementAtOrDefault(section.Choice("kind", -1, TemplateKinds)) is not { } kind)
        {
            return null;
        }

        var (attribute, value, matrix) = (default(string), default(string), default(TableRequest));
        if (kind == "matrix")
        {
            section.Require("file", "It names the template: from, to, value.");
            matrix = tables.Read(section, "file", TableShape.Pairs);
        }
        else
        {
            section.Require("attribute", "It names a column of the entities file.");
            attribute = section.Text("attribute");
        }

        if (kind == "core")
        {
            section.Require("value", "The entities whose attribute has this value are the core.");
            value = section.Text("value");
        }

        section.Close();
        name = section.Record("name", name is null or "" ? attribute ?? kind : name);
        return section.Findings.ProblemCount > problems ? null : new TemplateSettings(name, matrix, attribute ?? "", value, section.Place);
    }
}

using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>An item of <c>sweep.references</c>, before its matrix is read.</summary>
internal sealed record ReferenceSettings(string Name, ReferenceSpec Spec, TableRequest? Matrix, Place Place)
{
    // In the order of ReferenceKind, from 1.
    private static readonly string[] Kinds = ["uniform", "size", "gravity", "benchmark"];

    /// <returns>The reference, which is null after a problem, and its part of the resolved study.</returns>
    public static (ReferenceSettings? Settings, Section Resolved) Read(YamlValue? value, Section sweep, TableKeys tables)
    {
        var problems = sweep.Findings.ProblemCount;
        var section = new Section(
            value?.Text is null ? value : null, sweep.PathOf("references"), value?.Place ?? sweep.Place, sweep.Findings);
        if (value is { Text: null })
        {
            section.Require("kind", $"It is {Phrase.Either(Kinds)}.");
        }

        var name = section.Text("name", "");
        var kind = section.Choice(section.Take("kind") ?? (value?.Text is null ? null : value), "kind", 0, Kinds);
        if (sweep.Findings.ProblemCount > problems)
        {
            return (null, section);
        }

        var spec = new ReferenceSpec { Kind = (ReferenceKind)(kind + 1) };
        TableRequest? matrix = null;
        if (spec.Kind == ReferenceKind.Gravity)
        {
            section.Require("distance", "Gravity needs a table of distances: from, to, value.");
            matrix = tables.Read(section, "distance", TableShape.Distances);
            spec.Decay = section.Number("decay", 1, NumberRange.NotNegative) ?? 1;
        }
        else if (spec.Kind == ReferenceKind.Benchmark)
        {
            section.Require("file", "A benchmark needs a matrix from an earlier year: from, to, value.");
            matrix = tables.Read(section, "file", TableShape.Pairs);
        }

        if (spec.Kind != ReferenceKind.Uniform)
        {
            spec.Fit = section.Flag("fit", true);
            if (section.Number("power", null, NumberRange.Positive) is { } power)
            {
                spec.Power = power;
            }
        }

        section.Close();
        name = section.Record("name", name is null or "" ? Kinds[kind] : name);
        return (sweep.Findings.ProblemCount > problems ? null : new ReferenceSettings(name, spec, matrix, section.Place), section);
    }
}

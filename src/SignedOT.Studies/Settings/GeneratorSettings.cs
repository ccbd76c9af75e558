using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>One side's generator, before the number of entities and any links are known.</summary>
internal sealed record SideSettings(SideGenerator Spec, TableRequest? Links);

/// <summary>An item of <c>sweep.generators</c>, or <c>analysis.basis</c>.</summary>
internal sealed record GeneratorSettings(string Name, SideSettings Rows, SideSettings Columns, Place Place)
{
    // In the order of GeneratorKind, from 1.
    private static readonly string[] Kinds = ["laplacian", "continuum", "hypercube", "symbol", "complete", "path", "graph", "local"];

    /// <param name="value">A kind or a mapping. Null is the default generator.</param>
    /// <param name="owner">The mapping that holds it.</param>
    /// <param name="key">Its key there.</param>
    /// <param name="tables">Learns of any file of links.</param>
    /// <returns>The generator, which is null after a problem, and its part of the resolved study.</returns>
    public static (GeneratorSettings? Settings, Section Resolved) Read(YamlValue? value, Section owner, string key, TableKeys tables)
    {
        var problems = owner.Findings.ProblemCount;
        var section = Open(value, owner, key);
        var name = section.Text("name", "");
        SideSettings rows, columns;
        if (section.Has("rows") || section.Has("columns"))
        {
            (rows, columns) = (ReadNamedSide(section, "rows", tables), ReadNamedSide(section, "columns", tables));
            if ((rows.Spec.Kind == GeneratorKind.Local) != (columns.Spec.Kind == GeneratorKind.Local))
            {
                section.Findings.Problem(section.Place, $"{section.Path}: 'local' cannot be used on one side only.");
            }
        }
        else
        {
            rows = columns = ReadSide(value, section, tables);
        }

        section.Close();
        name = name is not (null or "")
            ? name
            : string.Join('-', new[] { rows, columns }.Select(side => Kinds[(int)side.Spec.Kind - 1]).Distinct());
        section.Record("name", name);
        return (owner.Findings.ProblemCount > problems ? null : new GeneratorSettings(name, rows, columns, section.Place), section);
    }

    private static Section Open(YamlValue? value, Section owner, string key) =>
        new(value?.Text is null ? value : null, owner.PathOf(key), value?.Place ?? owner.PlaceOf(key), owner.Findings);

    private static SideSettings ReadNamedSide(Section generator, string key, TableKeys tables)
    {
        generator.Require(key, "A generator has either a kind, or both rows and columns.");
        var value = generator.Take(key);
        var section = generator.Record(key, Open(value, generator, key));
        var side = ReadSide(value, section, tables);
        section.Close();
        return side;
    }

    private static SideSettings ReadSide(YamlValue? value, Section section, TableKeys tables)
    {
        if (value is { Text: null })
        {
            section.Require("kind", $"It is {Phrase.Either(Kinds)}.");
        }

        var problems = section.Findings.ProblemCount;
        var kind = section.Choice(section.Take("kind") ?? (value?.Text is null ? null : value), "kind", 0, Kinds);
        var spec = new SideGenerator { Kind = (GeneratorKind)(kind + 1) };

        // After a misspelt kind every key is allowed, so that one slip gives one message.
        bool Is(params GeneratorKind[] kinds) => kinds.Contains(spec.Kind) || section.Findings.ProblemCount > problems;

        spec.Exponent = spec.Kind == GeneratorKind.Local ? 1 : section.Number("exponent", 1, NumberRange.Positive) ?? 1;
        if (Is(GeneratorKind.Laplacian, GeneratorKind.Continuum, GeneratorKind.Symbol))
        {
            spec.Group.AddRange(section.Numbers("group", NumberRange.Whole(1, Limits.Entities))?.Select(order => (int)order) ?? []);
        }

        if (Is(GeneratorKind.Symbol))
        {
            spec.Values.AddRange(section.Numbers("values", NumberRange.Any) ?? []);
        }

        var links = Is(GeneratorKind.Graph) ? tables.Read(section, "file", TableShape.Pairs) : null;
        if (spec.Kind == GeneratorKind.Symbol)
        {
            section.Require("values", "A symbol lists its multiplier at each frequency.");
        }
        else if (spec.Kind == GeneratorKind.Graph)
        {
            section.Require("file", "A graph needs a table of links: from, to, value.");
        }

        return new SideSettings(spec, links);
    }
}

using SignedOT.Numerics.Generators;
using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Fits the study's generators to its panel.</summary>
internal sealed class GeneratorCompiler(Sides sides, StudyTables tables, Patterns patterns, Findings findings)
{
    public GeneratorSpec Compile(GeneratorSettings generator)
    {
        var rows = Compile(generator, generator.Rows, sides.Rows);
        var same = !sides.TwoSided && ReferenceEquals(generator.Rows, generator.Columns);
        return new GeneratorSpec { Rows = rows, Columns = same ? rows : Compile(generator, generator.Columns, sides.Columns) };
    }

    private SideGenerator Compile(GeneratorSettings generator, SideSettings settings, EntitySet side)
    {
        var spec = settings.Spec.Clone();
        var count = side == sides.Rows ? sides.RowCount : sides.ColumnCount;
        var order = spec.Group.Count > 0 ? spec.Group.Aggregate(1.0, (product, factor) => product * factor)
            : spec.Kind == GeneratorKind.Symbol ? spec.Values.Count
            : count;
        var entities = Phrase.Count(count, "entity") + (sides.HasOutside ? $", {Sides.Outside} included" : "");
        var problem = order > Limits.Entities
            ? $"its group has {Phrase.Number(order)} elements, and the limit is {Phrase.Whole(Limits.Entities)}"
            : order < count ? $"it has {order} {(spec.Group.Count > 0 ? "elements in its group" : "values")}, too few for {entities}"
            : spec.Kind == GeneratorKind.Symbol ? Generator.SymbolProblem([.. spec.Values], [.. spec.Group])
            : null;
        if (problem is not null)
        {
            findings.Problem(generator.Place, $"The generator {Phrase.Quote(generator.Name)} cannot be used: {problem}.");
        }

        spec.Links = tables[settings.Links] is { } links ? patterns.Links(links, side) : null;
        return spec;
    }
}

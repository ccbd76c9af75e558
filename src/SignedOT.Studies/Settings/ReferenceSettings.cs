using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>What a learned reference adds to its start.</summary>
internal sealed record LearningSettings(double Strength, PeriodSetting? Until, ulong Seed);

/// <summary>
/// An item of <c>sweep.references</c>, before its matrix is read. Of a learned one, all but the name describes its start.
/// </summary>
internal sealed record ReferenceSettings(string Name, ReferenceSpec Spec, TableRequest? Matrix, Place Place)
{
    private const string Learned = "learned";

    // The first four are in the order of ReferenceKind, from 1.
    private static readonly string[] Kinds = ["uniform", "size", "gravity", "benchmark", Learned];
    private static readonly string[] Starts = Kinds[1..4];

    // A start that already knows who deals with whom has less to gain from the totals, and more to lose to their noise.
    private static readonly Dictionary<ReferenceKind, double> Strengths =
        new() { [ReferenceKind.Size] = 1, [ReferenceKind.Gravity] = 0.4, [ReferenceKind.Benchmark] = PatternLearning.BenchmarkStrength };

    /// <summary>A benchmark with several dates is interpolated between them.</summary>
    public bool Interpolates { get; private init; }

    public LearningSettings? Learning { get; private init; }

    /// <returns>The reference, which is null after a problem, and its part of the resolved study.</returns>
    public static (ReferenceSettings? Settings, Section Resolved) Read(YamlValue? value, Section sweep, TableKeys tables)
    {
        var problems = sweep.Findings.ProblemCount;
        var section = Open(value, sweep, "references");
        var name = section.Text("name", "");
        var kind = Kind(value, section, Kinds);
        if (sweep.Findings.ProblemCount > problems)
        {
            return (null, section);
        }

        var reference = kind == Learned ? ReadLearned(section, tables) : ReadPattern(kind, section, tables);
        if (reference.Spec.Kind != ReferenceKind.Uniform)
        {
            reference.Spec.Fit = kind == Learned || section.Flag("fit", true);
            if (section.Number("power", null, NumberRange.Positive) is { } power)
            {
                reference.Spec.Power = power;
            }
        }

        section.Close();
        name = section.Record("name", name is null or "" ? kind : name);
        return (sweep.Findings.ProblemCount > problems ? null : reference with { Name = name, Place = section.Place }, section);
    }

    // A kind alone, or a mapping with its kind.
    private static Section Open(YamlValue? value, Section owner, string key) =>
        new(value?.Text is null ? value : null, owner.PathOf(key), value?.Place ?? owner.Place, owner.Findings);

    private static string Kind(YamlValue? value, Section section, string[] kinds)
    {
        if (value is { Text: null })
        {
            section.Require("kind", $"It is {Phrase.Either(kinds)}.");
        }

        return kinds[section.Choice(section.Take("kind") ?? (value?.Text is null ? null : value), "kind", 0, kinds)];
    }

    private static ReferenceSettings ReadPattern(string kind, Section section, TableKeys tables)
    {
        var spec = new ReferenceSpec { Kind = (ReferenceKind)(Array.IndexOf(Kinds, kind) + 1) };
        var reference = new ReferenceSettings(kind, spec, null, section.Place);
        if (spec.Kind == ReferenceKind.Gravity)
        {
            section.Require("distance", "Gravity needs a table of distances: from, to, value.");
            reference = reference with { Matrix = tables.Read(section, "distance", TableShape.Distances) };
            spec.Decay = section.Number("decay", 1, NumberRange.NotNegative) ?? 1;
        }
        else if (spec.Kind == ReferenceKind.Benchmark)
        {
            section.Require("file", "A benchmark needs a matrix from an earlier year: from, to, value.");
            reference = reference with
            {
                Matrix = tables.Read(section, "file", TableShape.PairsByPeriod),
                Interpolates = section.Flag("interpolate", false),
            };
        }

        return reference;
    }

    private static ReferenceSettings ReadLearned(Section section, TableKeys tables)
    {
        var (value, problems) = (section.Take("start"), section.Findings.ProblemCount);
        var own = section.Record("start", Open(value, section, "start"));
        var kind = Kind(value, own, Starts);
        var isKnown = section.Findings.ProblemCount == problems;
        var start = ReadPattern(kind, own, tables);
        if (isKnown)
        {
            own.Close();
        }

        var strength = section.Number(
            "strength", Strengths[start.Spec.Kind], new("a number from 0 to 1", number => number is >= 0 and <= 1));
        var (until, seed) = (PeriodSetting.Read(section, "until"), section.Whole("seed", 1, 0, int.MaxValue));
        return start with { Learning = new LearningSettings(strength ?? 0, until, (ulong)(seed ?? 0)) };
    }
}

using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>What sentences and charts call entities and periods. The exported tables keep their labels.</summary>
internal static class ReadableNames
{
    private static readonly ConditionalWeakTable<Plan, string[]> Names = [];

    /// <summary>No two entities get the same name.</summary>
    public static string EntityName(this Plan plan, int entity) => Names.GetValue(plan, Of)[entity];

    /// <summary>A bare number is a period's name only if it could be a year.</summary>
    public static string PeriodName(this Plan plan, int period) =>
        plan.Periods[period].Label is var label && label.Length < 4 && label.All(char.IsAsciiDigit) ? $"period {label}" : label;

    public static List<string> RowNames(this Plan plan) => [.. plan.RowLabels.Select((_, row) => plan.EntityName(row))];

    public static List<string> ColumnNames(this Plan plan) =>
        [.. plan.ColumnLabels.Select((_, column) => plan.EntityName(plan.EntityOf(plan.RowLabels.Count + column)))];

    /// <summary>Such as "A's lending". In a two-sided study an entity has only one total, so its name is enough.</summary>
    public static string SeriesName(this Plan plan, int series) =>
        plan.EntityName(plan.EntityOf(series)) + (plan.TwoSided ? "" : plan.IsOutgoing(series) ? "’s lending" : "’s borrowing");

    private static string[] Of(Plan plan)
    {
        var names = Enumerable.Range(0, plan.EntityCount())
            .Select(entity => plan.EntityNames.ElementAtOrDefault(entity) is { Length: > 0 } name ? name : plan.EntityLabel(entity))
            .Select((name, entity) => name.Any(char.IsLetter) ? name : $"{(plan.TwoSided ? Side(entity) : "Entity")} {name}")
            .ToArray();
        Distinguish(entity => plan.TwoSided ? Side(entity).ToLowerInvariant() : "");
        Distinguish(plan.EntityLabel);
        return names;

        string Side(int entity) => entity < plan.RowLabels.Count ? "Row" : "Column";

        void Distinguish(Func<int, string> mark)
        {
            var alike = Enumerable.Range(0, names.Length).ToLookup(entity => names[entity]);
            foreach (var entity in alike.Where(group => group.DistinctBy(mark).Count() > 1).SelectMany(group => group))
            {
                names[entity] += $" ({mark(entity)})";
            }
        }
    }
}

using System.Globalization;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Coordinator.Dispatch;

internal static class TaskNames
{
    /// <summary>A task's label in the study's own words.</summary>
    public static string Describe(Plan plan, int stage, TaskLabel label)
    {
        string?[] parts =
        [
            label.HasPeriod ? plan.Periods[label.Period].Label : null,
            label.HasDate ? plan.DateLabel(label.Date) : null,
            label.HasGenerator ? plan.Generators[label.Generator].Name : null,
            label.HasReference ? plan.References[label.Reference].Name : null,
            label.HasEpsilon ? $"epsilon {plan.Settings.Epsilons[label.Epsilon].ToString(CultureInfo.InvariantCulture)}" : null,
            label.HasBaseline ? plan.Baselines[label.Baseline].Method : null,
            label.HasBaseline ? plan.References[plan.Baselines[label.Baseline].Reference].Name : null,
            label.Observed ? "observed flows" : null,
            Stages.Numbered(stage)?.Product,
            label.HasPart ? $"part {label.Part + 1}" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}

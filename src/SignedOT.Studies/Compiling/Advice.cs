using SignedOT.Protocol;
using SignedOT.Studies.Panels;

namespace SignedOT.Studies.Compiling;

/// <summary>Settings that are valid but unlikely to give what the user hopes for. One line each, with the remedy.</summary>
internal static class Advice
{
    private const double UnequalSizes = 5;

    public static void Give(Plan plan, Panel panel, bool hasKnownCells, Findings findings)
    {
        var uniform = plan.References.Any(reference => reference.Spec.Kind == ReferenceKind.Uniform);
        if (uniform && SizeRatio(panel) is >= UnequalSizes and var ratio)
        {
            var sizes = panel.Levels ? "" : ", with sizes in data.entities";
            findings.Warning($"The largest entity is {Phrase.Number(Math.Round(ratio))} times the size of a small one, but the uniform "
                + $"reference treats them alike, which estimates badly. Use 'references: [size]'{sizes}.");
        }

        var costs = plan.Periods.Select(period => period.Inputs.Cost).Distinct().ToList();
        if (plan.Settings.Epsilons.Count > 1 && costs is [null])
        {
            findings.Warning("With no cost, every epsilon gives the same coupling. Give data.cost, or sweep one epsilon only.");
        }

        var unscaled = !plan.Periods[0].Inputs.ForbidSelfFlows && !hasKnownCells
            && panel.Dates.All(date => !date.HasRow.Contains(false) && !date.HasColumn.Contains(false));
        if (plan.Analysis is not null && plan.Periods.Count > 1 && uniform && unscaled && costs.Count == 1)
        {
            findings.Note("With the uniform reference and a cost that does not vary, the modes of pairs never change, so a structural "
                + "change can show only on the lenders' and borrowers' axes. A size reference lets it show everywhere.");
        }
    }

    /// <summary>The largest entity's gross totals over the lower quartile's, on whichever side that is more.</summary>
    private static double SizeRatio(Panel panel)
    {
        var sizes = Array.ConvertAll(panel.Sides.Sets, side => new double[side.Count]);

        // A few dates are enough to tell, and keep this cheap on a long panel.
        for (var date = 0; date < panel.Dates.Length; date += 1 + (panel.Dates.Length / 8))
        {
            Add(sizes[0], panel.Dates[date].Out);
            Add(sizes[^1], panel.Dates[date].In);
        }

        var ratio = 1.0;
        foreach (var side in sizes)
        {
            Array.Sort(side);
            var active = side.AsSpan(Array.LastIndexOf(side, 0) + 1);
            ratio = active.IsEmpty ? ratio : Math.Max(ratio, active[^1] / active[active.Length / 4]);
        }

        return ratio;
    }

    private static void Add(double[] sizes, double[] totals)
    {
        for (var entity = 0; entity < sizes.Length; entity++)
        {
            sizes[entity] += Math.Abs(totals[entity]);
        }
    }
}

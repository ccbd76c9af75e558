using System.Text.Json;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Band shares over time with the change points, and the leading modes.</summary>
internal sealed class ScalesSection(StudyResults results, SolveHistory history, PanelTotals totals, BandLayout layout)
    : Section(results, "scales", "Scales over time")
{
    private const int ModesShown = 5;
    private const double SuspectExcess = 10;

    public override IEnumerable<Finding> Findings =>
        new[] { CostDominates(), ChangeLeads ? ChangeFinding.Of(Results) : null }.OfType<Finding>();

    /// <summary>Bands are measured along the order of the entities, so a change in them is a finding only if it outlasts that.</summary>
    private bool ChangeLeads => Results.Estimate.Changes?.InAnyOrder().Count > 0;

    public override void WriteText(Markup html)
    {
        html.Paragraph(
            $"Each period's flows are split into bands. The rows bands hold the differences between {Plan.Senders()}, the columns bands " +
            $"those between {Plan.Receivers()}, and the pairs bands what is particular to pairs. Band 1 is system-wide, and each later " +
            $"band halves the wavelength along the order of the entities, which is by {Plan.Order()}. " +
            "A vertical line marks a change point.");
        foreach (var remark in new[] { ChangeLeads ? null : ChangeFinding.Of(Results), Scale(), Activity() }.OfType<Finding>())
        {
            html.Remark(remark);
        }

        html.Add($"""<div class="controls"><label>Share of <select id="measure">""");
        html.Add($"""<option value="power">power</option><option value="energy">energy</option></select></label></div>""");
        foreach (var (position, (name, _)) in Sources.Index())
        {
            html.Chart($"bands-{position}", $"{name}: each band's share, period by period");
        }

        html.Chart("gross", "How much moved: gross flow is the sum of the flows' sizes, and net flow their sum");
        if (Results.Estimate.Changes is { Distances.Count: > 0 })
        {
            html.Chart("distance", "How far the shares of power moved from the period before: a short shock shows here as a peak");
        }

        WriteChanges(html);
        WriteModes(html);
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumbers("net", totals.Net);
        json.WriteObjects("sources", Sources, source =>
        {
            var (name, series) = source;
            json.WriteString("name", name);
            json.WriteNumbers("changes", series.Changes?.Changes.Select(change => (double)change.Period) ?? []);
            var steps = series.Changes?.Distances.ToDictionary(step => step.Period, step => step.Distance) ?? [];
            json.WriteNumbers("distance", Plan.Periods.Select((_, period) => steps.GetValueOrDefault(period, double.NaN)));
            if (series == Results.Estimate)
            {
                json.WriteNumbers("gross", history.Gross);
                WriteShares(json, "power", history.Chosen, history.PowerShares);
                WriteShares(json, "energy", history.Chosen, history.EnergyShares);
            }
            else
            {
                json.WriteNumbers("gross", series.Periods.Select(period => period?.Gross() ?? double.NaN));
                WriteShares(json, "power", series.Periods, period => Shares.Of(period.Profile.BandPower));
                WriteShares(json, "energy", series.Periods, period => Shares.Of(period.BandEnergy));
            }
        });
    }

    private static void WriteShares<T>(Utf8JsonWriter json, string name, T?[] periods, Func<T, double[]> shares) where T : class =>
        json.WriteRows(name, periods.Select(period => period is null ? [] : shares(period).Select(share => Math.Round(share, 4))));

    private static double MeanEntropy(Series series) =>
        series.Analysed.Where(period => period.HasSpectralEntropy).Select(period => period.SpectralEntropy).Mean();

    private Finding? CostDominates() =>
        Plan.HasCost() && history.Gross.Mean() / totals.LeastMeanGross is > SuspectExcess and < double.PositiveInfinity and var excess
            ? new Finding(
                "What drives this estimate?",
                $"Probably the cost: gross flow is {Wording.Number(Math.Round(excess))} times the least that meets the totals.",
                ["The findings below may say more about the cost than about the network. Try a larger ε, or epsilon_scale: relative."])
            { IsCaution = true }
            : null;

    private Finding? Activity()
    {
        var gross = history.Gross.ToList();
        if (gross.Count < 3 || gross.Median() is not (> 0 and var median))
        {
            return null;
        }

        var peak = gross.IndexOf(gross.Max());
        var details = new List<string>();
        if (Observed?.Periods.Index().MaxBy(period => period.Item?.Gross()) is (var observedPeak, { } observed))
        {
            details.Add($"The observed flows peaked in {Plan.PeriodName(observedPeak)}, at {Plan.Amount(observed.Gross())}.");
        }

        return new Finding(
            "When were the flows largest?",
            gross[peak] < 1.1 * median
                ? $"No period stands out: gross flow is never much above its median, {Plan.Amount(median)}."
                : $"Gross flow peaked in {Plan.PeriodName(peak)} at {Plan.Amount(gross[peak])}, " +
                    $"{Wording.Fixed(gross[peak] / median, 1)} times the median period's.",
            details);
    }

    private Finding? Scale()
    {
        var shares = history.MeanShares(Results.Chosen.Generator, Results.Chosen.Reference);
        if (shares.Length == 0)
        {
            return null;
        }

        var top = Array.IndexOf(shares, shares.Max());
        return new Finding(
            "At what scale does liquidity move?",
            $"The largest part of the power, {Wording.Percent(shares[top])}, is in {Plan.DescribeBand(top)}.",
            ScaleDetails(shares, top));
    }

    private IEnumerable<string> ScaleDetails(double[] shares, int top)
    {
        // White noise has the same expected power in every mode.
        var chance = Shares.Of(layout.ModeCounts());
        var excess = Enumerable.Range(0, shares.Length).MaxBy(band => shares[band] - chance[band]);
        yield return $"Pure noise would put {Wording.Percent(chance[top])} there.";
        if (excess != top && shares[excess] - chance[excess] > 0.02)
        {
            yield return $"Furthest above noise is the band {Plan.DescribeBand(excess)}, with {Wording.Percent(shares[excess])} " +
                $"against {Wording.Percent(chance[excess])}.";
        }

        if (Results.Estimate.Changes?.Reordering is { Reorderings: > 0 } check)
        {
            var (lowest, highest) = (check.Bands[top].Lowest, check.Bands[top].Highest);
            var range = string.Join(" to ", new[] { lowest, highest }.Select(Wording.Percent).Distinct());
            var verdict = shares[top] < lowest - 0.01 || shares[top] > highest + 0.01 ? "depends on" : "owes little to";
            yield return $"In {Wording.Count(check.Reorderings, "random order")} of the entities, {Plan.BandName(top)} holds " +
                $"{range}, so its share {verdict} the order by {Plan.Order()}.";
        }

        if (Observed?.MeanShares() is [_, ..] observed)
        {
            var largest = Array.IndexOf(observed, observed.Max());
            yield return $"In the observed flows {Plan.BandName(top)} holds {Wording.Percent(observed[top])}, " + (largest == top
                ? "and is the largest too."
                : $"and the largest is {Plan.BandName(largest)}, with {Wording.Percent(observed[largest])}.");
        }
    }

    private void WriteChanges(Markup html)
    {
        List<string[]> rows =
        [
            .. from source in Sources
               from change in source.Series.Changes?.Changes ?? []
               select new[]
               {
                   source.Name, Plan.Periods[change.Period].Label,
                   string.Join("; ", change.Bands.Take(2).Select(shift =>
                       $"{Plan.BandName(shift.Band)} {Wording.Percent(shift.Before)} → {Wording.Percent(shift.After)}")),
                   string.Join(", ", change.Entities.Take(3).Select(shift => Plan.EntityName(shift.Entity))),
                   Wording.Fixed(change.Distance, 2), $"{change.PValue:G2}",
                   source.Series.Changes!.Reordering is { } check ? $"{change.ReorderingsFound} of {check.Reorderings}" : "",
               },
        ];
        if (rows.Count > 0)
        {
            html.Heading("Change points");
            html.Table(
                ["Flows", "New regime from", "Bands that moved most", "Entities behind it", "Distance, 0 to 1", "p", "In random orders"],
                rows,
                numbersFrom: 4);
        }
    }

    private void WriteModes(Markup html)
    {
        List<string[]> rows =
        [
            .. from source in Sources
               let periods = source.Series.Analysed.Count(period => period.Modes.Count > 0)
               from mode in source.Series.Analysed.SelectMany(period => period.Modes)
                   .GroupBy(leading => leading.Mode, leading => leading.Share).OrderByDescending(shares => shares.Sum()).Take(ModesShown)
               select new[]
               {
                   source.Name, Plan.DescribeBand(mode.Key.Band), $"{mode.Key.RowFrequency}, {mode.Key.ColumnFrequency}",
                   $"{mode.Count()} of {periods}", Wording.Percent(mode.Average()),
               },
        ];
        if (rows.Count > 0)
        {
            var entropies = Sources.Select(source => $"{Wording.Fixed(MeanEntropy(source.Series), 2)} ({source.Name.ToLowerInvariant()})");
            html.Heading("Leading modes");
            html.Paragraph(
                $"The mean spectral entropy is {Wording.List(entropies)}. At 0 one mode holds all the power, and at 1 none stands out.");
            html.Table(["Flows", "Band", "Row, column frequency", "Periods among the leaders", "Mean share of power then"], rows, 2);
        }
    }
}

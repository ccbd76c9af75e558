using System.Text.Json;
using SignedOT.Numerics.Findings;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>What the totals show with no model: shocks, and lasting changes in who moves with whom.</summary>
internal sealed class ChangeSection(StudyResults results, PanelFindings panel, PanelTotals totals)
    : Section(results, "change", "Shocks and lasting change")
{
    private const int MostShocksListed = 30;
    private const int PairsListed = 5;

    private readonly List<(int Period, PeriodTurbulence Turbulence)> _shocks = [.. panel.Shocks()];

    public override IEnumerable<Finding> Findings => new[] { Shocks(), Comovement() }.OfType<Finding>();

    private int Tested => panel.Periods.Count(period => period.HasPValue);

    public override void WriteText(Markup html)
    {
        html.Paragraph(
            "Turbulence is how far the entities' totals moved in a period, as a share of their sizes. A shock is a period whose " +
            "turbulence stands out from the periods before it. Nothing in this section depends on the estimate, or on the order of the " +
            "entities." + (Tested == 0 ? " There are too few periods to test for a shock." : ""));
        html.Chart("turbulence", "Turbulence, with the shocks marked");
        if (_shocks.Count > 0)
        {
            html.Heading(_shocks.Count > MostShocksListed ? $"The {MostShocksListed} sharpest shocks" : "Shocks");
            html.Table(
                ["Period", "Entities behind it, with their shares", "Turbulence", "Times the usual", "p"],
                _shocks.OrderByDescending(Ratio).Take(MostShocksListed).OrderBy(shock => shock.Period).Select(shock => new[]
                {
                    Plan.Periods[shock.Period].Label, string.Join(", ", Movers(shock.Turbulence)), Wording.Percent(shock.Turbulence.Value),
                    Wording.Fixed(Ratio(shock), 1), Chance(shock.Turbulence),
                }),
                numbersFrom: 2);
        }

        var close = panel.Periods.Index().Where(period => period.Item is { Shock: false, HasPValue: true, PValue: <= 0.05 })
            .OrderBy(period => period.Item.PValue).Select(period => $"{Plan.PeriodName(period.Index)} (p = {period.Item.PValue:G3})")
            .ToList();
        if (close.Count > 0)
        {
            html.Paragraph($"A shock needs p ≤ {Turbulence.Level:G} and {Turbulence.LeastRatio:G} times the usual turbulence. " +
                $"Short of that, the most unusual {(close.Count == 1 ? "period was" : "periods were")} {Wording.List(close, 4)}.");
        }

        html.Heading("Who moves with whom");
        html.Paragraph(!panel.HasComovementPValue
            ? "Too few periods, or too few totals that move in nearly all of them, to test for a change."
            : $"The test compares {panel.Compared:N0} of the largest totals, pair by pair, before and after each date. It leaves out the " +
                "move that all of them share. " + (panel.Comovement.Count == 0
                    ? $"It finds no lasting change (p = {panel.ComovementPValue:G2})."
                    : "The pairs below shifted most. They were picked for that, so their shifts are overstated, and only the change as " +
                        "a whole is tested."));
        if (panel.Comovement.Count > 0)
        {
            html.Table(
                ["From", "Totals", "Correlation before", "After"],
                from shift in panel.Comovement
                from each in shift.Pairs.Take(PairsListed).Prepend(shift.Block).OfType<MovingGroup>()
                select new[]
                {
                    Plan.Periods[shift.Period].Label, (each == shift.Block ? "The block of " : "") + Members(each, 20),
                    Wording.Fixed(each.Before, 2), Wording.Fixed(each.After, 2),
                },
                numbersFrom: 2);
        }
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumbers("turbulence", panel.Periods.Select(period => period.HasValue ? period.Value : double.NaN));
        json.WriteNumbers("usual", panel.Periods.Select(period => period.HasUsual ? period.Usual : double.NaN));
        json.WriteNumbers("shocks", _shocks.Select(shock => (double)shock.Period));
        json.WriteNumbers("shifts", panel.Comovement.Select(shift => (double)shift.Period));
    }

    private static double Ratio((int Period, PeriodTurbulence Turbulence) shock) => shock.Turbulence.Value / shock.Turbulence.Usual;

    private static string Chance(PeriodTurbulence period) => period.PValue < 0.001 ? "under 0.001" : $"{period.PValue:0.0###}";

    private IEnumerable<string> Movers(PeriodTurbulence shock) =>
        shock.Entities.Take(3).Select(mover => $"{Plan.EntityName(mover.Entity)} ({Wording.Percent(mover.Share)})");

    private string Members(MovingGroup group, int most)
    {
        var sides = group.Series.ToLookup(Plan.IsOutgoing, series => Plan.EntityName(Plan.EntityOf(series)));
        return Plan.TwoSided || group.Series.Count == 2
            ? Wording.List(group.Series.Select(Plan.SeriesName), most)
            : string.Join(", and ", sides.Select(side => $"the {(side.Key ? "lending" : "borrowing")} of {Wording.List(side, most)}"));
    }

    private Finding? Shocks() => Tested == 0 ? null : new Finding(
        "Were there shocks?",
        _shocks.Count == 0
            ? "No period stands out from those before it."
            : $"The totals moved far more than usual in {Wording.List(_shocks.Select(shock => Plan.PeriodName(shock.Period)), 8)}.",
        ShockDetails());

    private IEnumerable<string> ShockDetails()
    {
        if (_shocks.Count > 0)
        {
            var sharpest = _shocks.MaxBy(Ratio);
            yield return (_shocks.Count > 1 ? $"The sharpest was {Plan.PeriodName(sharpest.Period)}, when they" : "They") +
                $" moved by {Wording.Percent(sharpest.Turbulence.Value)} of their size, " +
                $"{Wording.Fixed(Ratio(sharpest), 1)} times the usual" +
                (sharpest.Turbulence.Entities.Count > 0 ? $", led by {Wording.List(Movers(sharpest.Turbulence))}." : ".");
            if (_shocks.Min(shock => shock.Turbulence.PValue) * Tested > Plan.Analysis.Level)
            {
                yield return $"Among {Wording.Count(Tested, "period")}, chance alone could mark one as sharp.";
            }
        }

        var (peak, highest) = panel.Periods.Index().MaxBy(period => period.Item.Value);
        if (!highest.Shock)
        {
            yield return $"Turbulence was highest in {Plan.PeriodName(peak)}, at {Wording.Percent(highest.Value)}, " +
                (highest.HasPValue ? $"which is within reach of its past (p = {highest.PValue:G2})." : "too early to be tested.");
        }

        var falls = Enumerable.Range(0, Plan.Periods.Count)
            .Where(period => totals.Start[period] > 0 && totals.Net[period] < -1e-3 * totals.Start[period])
            .OrderBy(period => totals.Net[period] / totals.Start[period]).Take(3)
            .Select(period => $"{Plan.PeriodName(period)} ({Wording.Percent(-totals.Net[period] / totals.Start[period])})").ToList();
        if (falls.Count > 0)
        {
            yield return $"The sum of all positions fell most steeply in {Wording.List(falls)}.";
        }
    }

    private Finding? Comovement() => !panel.HasComovementPValue ? null : new Finding(
        "Did who moves with whom change?",
        panel.Comovement.Count == 0
            ? $"No lasting change was found (p = {panel.ComovementPValue:G2})."
            : $"{(panel.ComovementPValue > 0.01 ? "Probably" : "Yes")}, around {Plan.Describe(panel.Comovement)}.",
        panel.Comovement.Count == 0
            ? [$"With {Plan.Periods.Count:N0} periods, {(Plan.Periods.Count < 80 ? "even a large" : "a modest")} change can be missed."]
            : panel.Comovement.OrderBy(shift => shift.PValue).Take(2).OrderBy(shift => shift.Period).Select(Describe));

    private string Describe(ComovementShift shift)
    {
        var group = shift.Block ?? shift.Pairs[0];
        var how = group.After > group.Before ? "more" : "less";
        return $"From {Plan.PeriodName(shift.Period)}, {Members(group, 4)} moved {how} alike: " +
            $"their {(shift.Block is null ? "" : "mean ")}correlation went from {Wording.Fixed(group.Before, 2)} to " +
            $"{Wording.Fixed(group.After, 2)}.";
    }
}

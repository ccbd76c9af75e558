using System.Text.Json.Nodes;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html;

/// <summary>Bands in plain words.</summary>
internal static class BandWords
{
    public static string Senders(this Plan plan) => plan.TwoSided ? "rows" : "lenders";

    public static string Receivers(this Plan plan) => plan.TwoSided ? "columns" : "borrowers";

    /// <summary>What the entities are ordered by, which is what a scale is measured along.</summary>
    public static string Order(this Plan plan) => (string?)JsonNode.Parse(plan.ResolvedStudy)?["model"]?["order"] switch
    {
        "size" => "size",
        "file" => "the entities file",
        _ => "name",
    };

    /// <summary>Such as "system-wide differences between lenders".</summary>
    public static string BandMeaning(this Plan plan, int band)
    {
        if (band == 0)
        {
            return "a rise or fall that all pairs share";
        }

        var bands = plan.Settings.Bands;
        var (region, k) = Math.DivRem(band - 1, bands);
        var scale = bands == 1 ? "" : k == 0 ? "system-wide " : k == bands - 1 ? "local " : 2 * k < bands ? "broad " : "narrow ";
        return scale + (region == 2 ? "patterns among pairs" : $"differences between {(region == 0 ? plan.Senders() : plan.Receivers())}");
    }

    public static string DescribeBand(this Plan plan, int band) => $"{plan.BandName(band)} ({plan.BandMeaning(band)})";
}

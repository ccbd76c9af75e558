using System.Text.Json;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html;

/// <summary>A question that the report answers at its top: in one sentence, and then with what qualifies it.</summary>
internal sealed record Finding(string Question, string Answer, IEnumerable<string> Details)
{
    /// <summary>It bears on every other finding, so it comes before them.</summary>
    public bool IsCaution { get; init; }
}

/// <summary>One part of the report: its findings, its text, and the numbers that report.js draws under the same id.</summary>
internal abstract class Section(StudyResults results, string id, string title)
{
    public string Id { get; } = id;

    public string Title { get; } = title;

    public virtual IEnumerable<Finding> Findings => [];

    protected StudyResults Results { get; } = results;

    protected Plan Plan => Results.Plan;

    /// <summary>Null unless some period's observed flows were analysed.</summary>
    protected Series? Observed => Results.Observed?.Analysed.Any() == true ? Results.Observed : null;

    /// <summary>The estimate, and then the observed flows where there are any.</summary>
    protected IEnumerable<(string Name, Series Series)> Sources =>
        Observed is null ? [("Estimate", Results.Estimate)] : [("Estimate", Results.Estimate), ("Observed", Observed)];

    /// <summary>Any slow work, which is done before a byte of the page is written.</summary>
    public virtual Task PrepareAsync(CancellationToken cancellation) => Task.CompletedTask;

    public abstract void WriteText(Markup html);

    public virtual void WriteData(Utf8JsonWriter json)
    {
    }
}

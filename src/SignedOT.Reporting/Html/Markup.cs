using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace SignedOT.Reporting.Html;

/// <summary>Builds HTML. Only the literal parts of an interpolated string are markup: whatever fills a hole is escaped.</summary>
internal sealed class Markup
{
    private readonly StringBuilder _html = new();

    public void Add(Fragment fragment) => _html.Append(fragment.Html).Append('\n');

    public void Paragraph(string text) => Add($"<p>{text}</p>");

    /// <summary>A finding that is given in its section, and not at the top of the report.</summary>
    public void Remark(Finding finding) =>
        Add($"<p><b>{finding.Question}</b> {finding.Answer} {string.Join(' ', finding.Details)}</p>");

    public void Heading(string text) => Add($"<h3>{text}</h3>");

    /// <summary>A place for the page's script to draw in.</summary>
    public void Chart(string id, string caption) =>
        Add($"""<figure><figcaption>{caption}</figcaption><div class="chart" id="{id}"></div></figure>""");

    /// <summary>The columns from <paramref name="numbersFrom"/> on are aligned as numbers.</summary>
    public void Table(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows, int numbersFrom = int.MaxValue)
    {
        Add($"""<div class="table"><table><thead>""");
        Row("th", headers);
        Add($"</thead><tbody>");
        foreach (var row in rows)
        {
            Row("td", row);
        }

        Add($"</tbody></table></div>");

        void Row(string tag, IEnumerable<string> cells)
        {
            Add($"<tr>");
            foreach (var (column, text) in cells.Index())
            {
                Add($"""<{tag} class="{(column < numbersFrom ? "text" : "number")}">{text}</{tag}>""");
            }

            Add($"</tr>");
        }
    }

    public override string ToString() => _html.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Fragment(int literalLength, int formattedCount)
    {
        public StringBuilder Html { get; } = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string html) => Html.Append(html);

        public void AppendFormatted(string text) => Html.Append(WebUtility.HtmlEncode(text));
    }
}

using System.Text;
using System.Text.RegularExpressions;
using SignedOT.Protocol;
using SignedOT.Tables.Formats;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace SignedOT.Studies.Settings;

/// <summary>
/// A value in the study file, with its line. Scalars stay text, so <c>NO</c> is not false and <c>2010</c> is not yet a number.
/// </summary>
internal sealed partial record YamlValue(Place Place)
{
    // Aliases can make a small file stand for a vast one.
    private const int MostValues = 1_000_000;

    public string? Text { get; private init; }

    public IReadOnlyList<YamlValue>? Items { get; private init; }

    public IReadOnlyList<(YamlValue Key, YamlValue Value)>? Entries { get; private init; }

    public bool IsNull => Text is null && Items is null && Entries is null;

    public string Shown => Text is not null ? Phrase.Quote(Text) : Items is not null ? "a list" : IsNull ? "nothing" : "a mapping";

    private int Size { get; init; } = 1;

    /// <returns>Null after a problem.</returns>
    public static YamlValue? Parse(ReadOnlyMemory<byte> content, string file, Findings findings)
    {
        var text = "";
        try
        {
            if (content.Length > Limits.StudyFileBytes)
            {
                throw new UnreadableFileException($"A study file may have at most {Limits.StudyFileBytes >> 20} MiB. Is this a table?");
            }

            text = Mend(Encoding.UTF8.GetString(TextDecoding.ToUtf8(content, null, file, findings)));
            return ReadDocument(new Parser(new StringReader(text)), file);
        }
        catch (UnreadableFileException error)
        {
            findings.Problem(new Place(file, error.Line), error.Message);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            var line = (int)((error as YamlException)?.Start.Line ?? 0);
            var shown = text.Split('\n').ElementAtOrDefault(line - 1) is { Length: > 0 } typed ? $" at {Phrase.Quote(typed.Trim())}" : "";
            findings.Problem(
                new Place(file, line), $"This is not valid YAML{shown}: {error.Message} Check the indentation, brackets and quotes.");
        }

        return null;
    }

    // What editors and copying do to a study, none of which can mean anything else.
    private static string Mend(string text)
    {
        var lines = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\u00A0', ' ').Split('\n', '\r');

        // A tab is one step of the indentation that the other lines have.
        var step = lines.Where(line => line.TrimStart(' ') is [not ('#' or '\t'), ..])
            .Select(line => line.AsSpan().IndexOfAnyExcept(' ')).Where(spaces => spaces > 0).DefaultIfEmpty(2).Min();
        for (var k = 0; k < lines.Length; k++)
        {
            var body = lines[k].TrimStart(' ', '\t');
            var indent = lines[k][..^body.Length].Replace("\t", new string(' ', Math.Min(step, 8)), StringComparison.Ordinal);
            lines[k] = body.StartsWith("```", StringComparison.Ordinal) ? "" : indent + body.Replace('\t', ' ');
        }

        text = string.Join('\n', lines);

        // In "data\totals.csv" the \t is no tab.
        return !text.Contains('\\')
            ? text
            : QuotedPath().Replace(text, path => Backslash().Replace(path.Value, found => found.Length == 1 ? @"\\" : found.Value));
    }

    [GeneratedRegex("""
        "[^"\n]{1,1000}\.(csv|tsv|txt|gz|zip|xlsx?|xlsm|parquet)"
        """, RegexOptions.IgnoreCase)]
    private static partial Regex QuotedPath();

    [GeneratedRegex(@"\\(\\|/|u[0-9a-fA-F]{4})?")]
    private static partial Regex Backslash();

    private static YamlValue ReadDocument(Parser parser, string file)
    {
        parser.Consume<StreamStart>();
        var root = new YamlValue(new Place(file));
        while (parser.TryConsume<DocumentStart>(out _))
        {
            var document = Read(parser, file, [], 0);
            parser.Consume<DocumentEnd>();
            root = document.IsNull ? root
                : root.IsNull ? document
                : throw new UnreadableFileException("A second document starts here. A file holds one study.", document.Place.Line);
        }

        return root;
    }

    private static YamlValue Read(Parser parser, string file, Dictionary<string, YamlValue> anchors, int depth)
    {
        var start = parser.Consume<ParsingEvent>();
        var value = new YamlValue(new Place(file, (int)start.Start.Line));
        if (depth > Limits.StudyNesting)
        {
            throw new UnreadableFileException($"The study is nested more than {Limits.StudyNesting} deep.", value.Place.Line);
        }

        var children = new List<YamlValue>();
        while (start is SequenceStart or MappingStart && !parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _))
        {
            children.Add(Read(parser, file, anchors, depth + 1));
            value = value with { Size = value.Size + children[^1].Size };
            if (value.Size > MostValues)
            {
                throw new UnreadableFileException($"The study has more than {Phrase.Whole(MostValues)} values.", value.Place.Line);
            }
        }

        value = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => value,
            Scalar scalar => value with { Text = scalar.Value },
            SequenceStart => value with { Items = children },
            AnchorAlias alias => anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw new UnreadableFileException($"Nothing is anchored as {Phrase.Quote(alias.Value.Value)}.", value.Place.Line),
            _ => value with { Entries = [.. children.Chunk(2).Select(pair => (pair[0], pair[^1]))] },
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor.Value] = value;
        }

        return value;
    }
}

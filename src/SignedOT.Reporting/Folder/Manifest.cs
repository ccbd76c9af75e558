using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Folder;

/// <summary>manifest.json: what went into a study, and which files its export wrote. It has no date, so that exports repeat.</summary>
internal static class Manifest
{
    public const string FileName = "manifest.json";

    private const string Program = "signedot";

    public static string ProgramVersion =>
        typeof(Manifest).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static void Write(Stream stream, IStudyArchive study, ExportOptions options, SolveCounts counts, IEnumerable<string> files)
    {
        var plan = study.Plan;
        using var json = new Utf8JsonWriter(stream, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteString("program", Program);
        json.WriteString("version", ProgramVersion);
        json.WriteNumber("numerics_version", TaskSpecs.NumericsVersion);
        json.WriteString("id", study.Id);
        json.WriteString("name", plan.Name);
        json.WriteTexts("files", files);
        WriteCounts(json, counts);
        WriteFilters(json, options);
        json.WritePropertyName("study");
        using (var resolved = JsonDocument.Parse(plan.ResolvedStudy))
        {
            resolved.WriteTo(json);
        }

        json.WriteObjects("inputs", plan.Inputs, input => WriteInput(json, input));
        json.WriteTexts("repairs", plan.NoticesOf(NoticeKind.Repair));
        json.WriteTexts("warnings", plan.NoticesOf(NoticeKind.Warning));
        json.WriteTexts("notes", plan.NoticesOf(NoticeKind.Note));
        json.WriteTexts("periods", plan.Periods.Select(period => period.Label));
        json.WriteStartObject("entities");
        json.WriteTexts("rows", plan.RowLabels);
        json.WriteTexts("columns", plan.ColumnLabels);
        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    /// <summary>The files of the export in a folder. Empty where it has no manifest, or one that another program wrote.</summary>
    public static IReadOnlyList<string> ListedFiles(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return [];
        }

        try
        {
            using var manifest = JsonDocument.Parse(File.ReadAllBytes(path));
            var root = manifest.RootElement;
            return root.GetProperty("program").ValueEquals(Program)
                ? [.. OutputFiles.All.Intersect(root.GetProperty("files").EnumerateArray().Select(file => file.GetString()!))]
                : [];
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }

    private static void WriteCounts(Utf8JsonWriter json, SolveCounts counts)
    {
        json.WriteStartObject("solves");
        json.WriteNumber("converged", counts.Converged);
        json.WriteNumber("unconverged", counts.Unconverged);
        json.WriteNumber("infeasible", counts.Infeasible);
        json.WriteNumber("failed", counts.Failed);
        json.WriteNumber("pending", counts.Pending);
        json.WriteEndObject();
    }

    private static void WriteFilters(Utf8JsonWriter json, ExportOptions options)
    {
        json.WriteStartObject("filters");
        json.WriteTexts("period", options.Periods);
        json.WriteTexts("generator", options.Generators);
        json.WriteTexts("reference", options.References);
        json.WriteNumbers("epsilon", options.Epsilons);
        json.WriteString("band", options.Band);
        json.WriteEndObject();
    }

    private static void WriteInput(Utf8JsonWriter json, InputRecord input)
    {
        json.WriteString("name", input.Name);
        json.WriteString("sha256", Convert.ToHexStringLower(input.Sha256.Span));
        json.WriteNumber("bytes", input.Bytes);
        if (input.HasDatasetVersion)
        {
            json.WriteNumber("dataset_version", input.DatasetVersion);
        }
    }
}
